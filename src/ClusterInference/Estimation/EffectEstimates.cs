using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Estimation;

/// <summary>
/// The estimates of one absorbed effect, or of its slopes on one variable. The formula's first effect holds the constant, and every
/// later one is zero at its first level.
/// </summary>
[TypeFormatterSource]
public sealed class EffectEstimates
{
    private EffectEstimates(string name, IReadOnlyList<string> levels, double[] estimates, InferenceWarning[] warnings) =>
        (Name, Levels, Estimates, Warnings) = (name, levels, estimates.AsReadOnly(), warnings.AsReadOnly());

    /// <summary>The effect as the formula has it, such as <c>state</c>, or for slopes <c>state[year]</c>.</summary>
    public string Name { get; }

    /// <summary>Its levels in the fitted rows.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>The estimate of each level. They have no standard errors, and are noisy where a level has few rows.</summary>
    public IReadOnlyList<double> Estimates { get; }

    /// <summary>A warning if other values would fit as well, so that levels cannot all be compared.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; }

    /// <summary>One level's estimate.</summary>
    /// <param name="level">The level, as text.</param>
    public double this[string level] => Estimates[Names.Require(Levels, level, $"level of {Name}")];

    /// <summary>The first levels as a table, in any culture.</summary>
    public override string ToString()
    {
        const int MostShown = 60;
        var rows = Levels.Zip(Estimates, (level, estimate) => (Cell[])[level, Cell.Number(estimate)]).Take(MostShown);
        string table = PlainText.Grid(new Table([Name, "Estimate"], rows));
        return table + (Levels.Count > MostShown ? $"\nand {Format.Count(Levels.Count - MostShown)} more" : "") + Format.Warnings(Warnings);
    }

    internal static EffectEstimates[] Of(FittedModel model)
    {
        Effect[] effects = model.Terms.Effects;
        if (Absorber.For(effects, null, null) is not { } absorber)
            return [];

        // What the regressors leave of the linear predictor is exactly a sum of effects, so weights play no part in splitting it.
        double[][] regressors = [.. model.Terms.Regressors.Select(column => column.Values)];
        double[][][] estimates = absorber.Estimates(Vectors.Less(model.Predictor, regressors, model.Coefficients));
        foreach (double[][] later in estimates.Skip(1))
        {
            double first = later[0][0];
            later[0] = Array.ConvertAll(later[0], value => value - first);
            estimates[0][0] = Array.ConvertAll(estimates[0][0], value => value + first);
        }

        long free = effects.Sum(effect => effect.Width) - (effects.Length - 1) - absorber.Rank;
        InferenceWarning[] warnings =
            free == 0
                ? []
                :
                [
                    InferenceWarning.Of(
                        WarningKind.WeakIdentification,
                        $"These estimates are one solution of many: {free:N0} more of them could be set freely. That happens when groups of levels never meet, when one effect is nested in another, or when slopes add up to another effect. The coefficients are not affected, but compare two levels only where the data link them."
                    ),
                ];
        return
        [
            .. effects.SelectMany(
                (effect, at) =>
                    estimates[at]
                        .Select(
                            (values, layer) =>
                                new EffectEstimates(
                                    layer == 0 ? effect.Name : $"{effect.Name}[{effect.Slopes[layer - 1].Name}]",
                                    effect.Levels.Labels,
                                    values,
                                    warnings
                                )
                        )
            ),
        ];
    }
}
