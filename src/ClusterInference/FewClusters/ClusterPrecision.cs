using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.FewClusters;

/// <summary>
/// How precisely each cluster alone estimates a coefficient, by CR1 over smaller groups within it, such as its places. These figures
/// describe the clusters; no test uses them, since they ignore the dependence between those groups.
/// </summary>
/// <param name="StandardErrors">Each cluster's standard error; null where it has no estimate or no residual.</param>
/// <param name="FirstStageStatistics">With one instrument, each cluster's first-stage t; otherwise null.</param>
internal sealed record ClusterPrecision(double?[] StandardErrors, double?[]? FirstStageStatistics)
{
    /// <param name="target">The coefficient.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="groups">The groups; null for the declared panel's units, or without one for single rows, which gives HC1.</param>
    public static ClusterPrecision Of(Target target, Partition clusters, Partition? groups)
    {
        Sample sample = target.Fit.Sample;
        if (sample.Tally is not null)
            return new(new double?[clusters.ClusterCount], null);
        groups ??=
            sample.Data.UnitColumn is { } unit && sample.IsComplete(unit)
                ? sample.Categories(unit, "unit")
                : new Partition(Vectors.Indices(sample.Count), sample.Count);
        ClusteredError?[] Errors(Target of) => Work.Map(clusters.ClusterCount, cluster => Within(of, clusters.Members[cluster], groups));

        double?[] errors = Array.ConvertAll(Errors(target), error => error?.Factor * error?.Plain);
        if (target.Reduced is not { } reduced)
            return new(errors, null);
        ClusteredError?[] stages = Errors(Target.Of(target.Fit, reduced.FirstStage, reduced.FirstInstrument));
        return new(errors, Array.ConvertAll(stages, stage => stage?.Statistic(0) / stage?.Factor));
    }

    /// <summary>The errors of refined fits, from the variances of their levels under the fitted covariance.</summary>
    public static ClusterPrecision Fitted(ClusterFits fits, double[] variances) =>
        new(
            [
                .. variances.Select(
                    (variance, g) => double.IsNaN(fits.Estimates[g]) ? (double?)null : Math.Sqrt(variance) / Math.Abs(fits.Slopes[g])
                ),
            ],
            null
        );

    private static ClusteredError? Within(Target target, int[] rows, Partition groups)
    {
        if (target.Model.Refit(rows, target.Model.Names[target.Index]) is not { } refit || refit.Restrict(target) is not { } part)
            return null;
        Partition own = groups.Take(Vectors.Gather(rows, refit.KeptRows));
        if (own.ClusterCount < 2 || part.Model.Count <= part.Model.Rank)
            return null;
        return new Cr1(part.Model, own).Error(part) is { Plain: > 0 } error ? error : null;
    }
}
