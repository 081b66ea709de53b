using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>The columns that a restricted likelihood projects out of a model's errors. All are scaled by the root weights.</summary>
internal sealed class ErrorMean(LinearModel model, Sites sites)
{
    // Up to this many absorbed levels, and cells of their dummies, enter the restricted likelihood. More are projected out beforehand.
    private const int MostDummies = 100;
    private const long MostDummyCells = 20_000_000;

    public LinearModel Model => model;

    public double[][] Endogenous => model.Regressors[model.Terms.Exogenous.Length..];

    /// <summary>The exogenous regressors, with the effects as dummies or else the constant.</summary>
    public IEnumerable<double[]> Controls
    {
        get
        {
            double[] constant = model.Constant;
            IEnumerable<double[]> levels = ListsDummies ? model.Terms.Effects.SelectMany(effect => effect.Columns(constant)) : [constant];
            return model.Regressors.Take(model.Terms.Exogenous.Length).Concat(levels);
        }
    }

    /// <summary>The map's axes, less any that the absorbed effects explain.</summary>
    public double[][] Coordinates => [.. Axes.Select(axis => axis.InMean)];

    private bool ListsDummies =>
        model.Terms.Effects.Sum(effect => effect.Width) is var levels and <= MostDummies && levels * model.Count <= MostDummyCells;

    // Found when first needed: each axis as it is, centred over the rows, and as it enters the mean.
    private (double[] Centered, double[] InMean)[] Axes =>
        field ??= [
            .. from axis in sites.TrendAxes
            let centered = model.Centered(Vectors.Gather(axis, sites.PlaceOfRow))
            let inMean = ListsDummies ? centered : model.WithoutEffects(centered)
            where Vectors.Norm(inMean) > Tolerances.Collinear * Vectors.Norm(centered)
            select (centered, inMean),
        ];

    /// <summary>
    /// The residuals at the estimate that controls for the coordinates. Only under 2SLS do they differ from the model's own by more
    /// than the mean's columns: a trend biases that estimate, which leaves a multiple of the endogenous regressor x in û. With z̃
    /// the instrument less its fit on the controls and coordinates, the multiple is z̃′û / z̃′x.
    /// </summary>
    public double[] ResidualsGivenPlane(Target target)
    {
        double[] residuals = model.Scores.Residuals;
        if (target.Reduced is null)
            return residuals;
        LinearModel controls = model.OnControls(model.Terms.Exogenous);
        double[] instrument = LinearModel.Of(target.Influence, Coordinates.Select(controls.Annihilate)).Scores.Residuals;
        double reach = Vectors.Dot(instrument, Endogenous[0]);

        // The target's influence has a product of 1 with x, so this is the share of the first stage that the plane leaves.
        return Math.Abs(reach) > Tolerances.Collinear
            ? Vectors.Less(residuals, Endogenous, [Vectors.Dot(instrument, residuals) / reach])
            : residuals;
    }

    /// <summary>The centred plane with the given slopes; null if none of the coordinates has one.</summary>
    /// <param name="slopeOf">The slope of one of <see cref="Coordinates"/>; null if it is not in the mean.</param>
    public double[]? Plane(Func<double[], double?> slopeOf)
    {
        double?[] slopes = [.. Coordinates.Select(slopeOf)];
        if (Array.TrueForAll(slopes, slope => slope is null))
            return null;
        return Vectors.Combine([.. Axes.Select(axis => axis.Centered)], [.. slopes.Select(slope => slope ?? 0)], model.Count);
    }
}
