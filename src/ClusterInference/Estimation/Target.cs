using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>One coefficient of a fit, or one linear combination r′θ, with what its tests share.</summary>
/// <param name="fit">The regression, which gives the rows.</param>
/// <param name="model">The fit's own model, or another on its rows, such as a first stage.</param>
/// <param name="name">The name to print.</param>
/// <param name="contrast">r.</param>
internal sealed class Target(RegressionFit fit, FittedModel model, string name, double[] contrast)
{
    public RegressionFit Fit => fit;

    public FittedModel Model => model;

    public string Name => name;

    public double[] Contrast => contrast;

    /// <summary>The coefficient's index; for a combination, its first coefficient's.</summary>
    public int Index => Array.FindIndex(contrast, weight => weight != 0);

    /// <summary>The constant of a function that was linearised; otherwise zero.</summary>
    public double Shift { get; init; }

    /// <summary>Whether the hypothesis also weighs lost columns, in just the way that makes it identified.</summary>
    public bool IsKnownIdentified { get; private init; }

    public double Estimate => Shift + Vectors.Dot(contrast, model.Coefficients);

    /// <summary>ρ: the contrast in the bread's basis. Its length is that of <see cref="Influence"/>.</summary>
    public double[] Direction => field ??= model.Bread.Direction(contrast);

    /// <summary>a, with θ̂ − θ = a′u. It is proportional to the instrument with the controls partialled out.</summary>
    public double[] Influence => field ??= model.Scores.Influence(contrast);

    /// <summary>Null unless the Anderson–Rubin form applies: this is the only endogenous regressor, and it has one instrument.</summary>
    public ReducedForm? Reduced =>
        model.Terms is { Endogenous.Length: 1, Instruments.Length: 1 } && Index == model.Width - 1 ? field ??= ReducedForm.Of(this) : null;

    /// <summary>A fit's coefficient, by its name.</summary>
    public static Target Of(RegressionFit fit, string coefficient)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return Of(fit, fit.Model, fit.IndexOf(coefficient));
    }

    /// <summary>A coefficient of a model on a fit's rows, by its index.</summary>
    public static Target Of(RegressionFit fit, FittedModel model, int index) => new(fit, model, model.Names[index], model.Unit(index));

    /// <summary>A weighted sum of the formula's coefficients, plus a constant. One that weighs a lost column must be identified.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="name">The name to print.</param>
    /// <param name="weights">One for each of <see cref="RegressionFit.FormulaNames"/>.</param>
    /// <param name="shift">The constant.</param>
    public static Target Of(RegressionFit fit, string name, double[] weights, double shift = 0)
    {
        int width = fit.Model.Width;
        int firstLost = Array.FindIndex(weights, width, weight => weight != 0);
        if (firstLost >= 0 && !fit.Estimability.Identifies(weights))
            throw fit.NoEstimate(firstLost);
        return new Target(fit, fit.Model, name, weights[..width]) { Shift = shift, IsKnownIdentified = firstLost >= 0 };
    }

    /// <summary>Whether it weighs an effect's own dummies or slopes, or the intercept, which is the reference level's.</summary>
    public bool IsAbout(Effect effect) =>
        model
            .Terms.Regressors.Where((_, j) => contrast[j] != 0)
            .Any(column => column.Name == Terms.Intercept || (column.IsDummy && column.Lineage.Contains(effect.Lineage)));

    /// <summary>The same contrast estimated from some rows alone; null if they do not identify it, or the model cannot be fitted there.</summary>
    public PartEstimate? EstimateOn(int[] rows) => model.Refit(rows, model.Names[Index])?.Estimate(this);

    /// <summary>The same contrast in the model's linearisation.</summary>
    public Target Linearized() => new(fit, model.Linearized, name, contrast) { IsKnownIdentified = IsKnownIdentified };
}
