using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;

namespace ClusterInference.Calibration;

/// <summary>Each row's error scale, modelled on the things that decide how much the row weighs in the estimate.</summary>
internal static class ErrorScale
{
    /// <summary>The fit of |û| on 1, z, |z| and |z̃|, floored at a quarter of the mean |û|.</summary>
    public static double[] Estimate(Target target)
    {
        Solution fit = target.Solution;
        double[] sizes = Array.ConvertAll(fit.Residuals, Math.Abs);
        Solution scale = LeastSquares.Solve(Design.Plain(sizes, Predictors(target)));
        double floor = sizes.Average() / 4;
        return [.. sizes.Zip(scale.Residuals, (size, residual) => Math.Max(size - residual, floor))];
    }

    private static IEnumerable<double[]> Predictors(Target target)
    {
        Solution fit = target.Solution;
        double[] instrument = target.Index < fit.Design.Exogenous.Length ? fit.Design.Exogenous[target.Index].Values
            : target.Reduced is not null ? fit.Design.Instruments[0].Values
            : fit.Unweighted(fit.Projected[target.Index]);
        double mean = instrument.Average();
        yield return Vectors.Filled(fit.Count, 1);
        if (Array.Exists(instrument, value => value != instrument[0]))
        {
            yield return Array.ConvertAll(instrument, value => value - mean);
            yield return Array.ConvertAll(instrument, value => Math.Abs(value - mean));
        }

        yield return Array.ConvertAll(target.Influence, Math.Abs);

        // Weights that are not inverse variances leave the weighted errors proportional to their roots.
        if (fit.RootWeights is { } roots)
            yield return roots;
    }
}
