using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>
/// The predictors of each row's log error scale: the things that decide how much the row weighs in the estimate. Their
/// coefficients are fitted with the kernel. Regressing |û| on them instead flattens the scale, because residuals lose the broad
/// part of the error to the regressors, and the calibrated tests then reject too often.
/// </summary>
internal static class ErrorScale
{
    private const int MostKnots = 4;
    private const int RowsPerKnot = 50;

    /// <summary>A linear spline in the instrument z, the size of z with the controls partialled out, and the log weight.</summary>
    public static IEnumerable<double[]> Predictors(Target target)
    {
        LinearModel model = target.Model.Linearized;
        if (model.RootWeights is { } roots)
            yield return Array.ConvertAll(roots, root => 2 * Math.Log(root));
        if (model.Count < RowsPerKnot)
            yield break;

        double[] instrument = Trimmed(Instrument(target, model));

        yield return instrument;
        int knots = Math.Min(MostKnots, model.Count / RowsPerKnot);
        for (int knot = 1; knot <= knots; knot++)
        {
            double at = Quantile(instrument, knot / (knots + 1.0));
            yield return Array.ConvertAll(instrument, value => Math.Abs(value - at));
        }

        yield return Trimmed(Array.ConvertAll(model.Unweighted(target.Influence), Math.Abs));
    }

    /// <summary>
    /// The scale that GLS assumes: the part of log σ that the row weights explain, and half of the rest. That rest is fitted to the
    /// very errors that it would weight, and its shape is a guess. Used in full, it draws the clusters' estimates together, and the
    /// tests reject too often.
    /// </summary>
    public static double[] Tempered(double[] scale, LinearModel model)
    {
        double[] logs = Array.ConvertAll(scale, Math.Log);
        double[] rest = model.RootWeights is { } roots
            ? LinearModel.Of(logs, [Vectors.Filled(logs.Length, 1), Array.ConvertAll(roots, Math.Log)]).Scores.Residuals
            : logs;
        return Array.ConvertAll(Vectors.Less(logs, [rest], [0.5]), Math.Exp);
    }

    /// <summary>The regressor itself if it is exogenous; else its one instrument, or the fit from several.</summary>
    private static double[] Instrument(Target target, LinearModel model)
    {
        if (target.Index < model.Terms.Exogenous.Length)
            return model.Terms.Exogenous[target.Index].Values;
        return target.Reduced is null ? model.Unweighted(model.Scores.Columns[target.Index]) : model.Terms.Instruments[0].Values;
    }

    // Holding the extremes at a quantile keeps an outlier's scale from being an extrapolation.
    private static double[] Trimmed(double[] values) =>
        (Quantile(values, 0.02), Quantile(values, 0.98)) is var (low, high) && low < high
            ? Array.ConvertAll(values, value => Math.Clamp(value, low, high))
            : values;

    // Interpolated, so that changing the sign of z only mirrors the knots.
    private static double Quantile(double[] values, double share)
    {
        Work.CheckCancelled();
        double position = share * (values.Length - 1);
        double[] copy = [.. values];
        return double.Lerp(Selection.Smallest(copy, (int)position), Selection.Smallest(copy, (int)position + 1), position % 1);
    }
}
