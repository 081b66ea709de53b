using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;

namespace ClusterInference.Calibration;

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
        Solution fit = target.Solution;
        if (fit.Design.Weights is { } weights)
            yield return Array.ConvertAll(weights, Math.Log);
        if (fit.Count < RowsPerKnot)
            yield break;
        double[] instrument = Trimmed(
            target.Index < fit.Design.Exogenous.Length ? fit.Design.Exogenous[target.Index].Values
            : target.Reduced is not null ? fit.Design.Instruments[0].Values
            : fit.Unweighted(fit.Projected[target.Index])
        );
        yield return instrument;
        int knots = Math.Min(MostKnots, fit.Count / RowsPerKnot);
        for (int knot = 1; knot <= knots; knot++)
        {
            double at = Quantile(instrument, knot / (knots + 1.0));
            yield return Array.ConvertAll(instrument, value => Math.Abs(value - at));
        }

        yield return Trimmed(Array.ConvertAll(fit.Unweighted(target.Influence), Math.Abs));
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
