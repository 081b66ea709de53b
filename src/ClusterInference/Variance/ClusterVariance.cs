using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>CR0 and CR1, one-way and two-way: one pass over the scores for each grouping.</summary>
internal static class ClusterVariance
{
    public static Sandwich OneWay(Solution fit, Partition clusters, bool corrected) =>
        new(Sandwich.MeatOf(Sandwich.Scores(fit, clusters), corrected ? fit.ClusterCorrection(clusters) : 1), clusters.ClusterCount - 1)
        {
            Allows = AllowedDependence.Within(clusters),
        };

    /// <summary>Each one-way meat counts the pairs that share both clusters, so the meat of the cells is taken off once.</summary>
    public static Sandwich TwoWay(Solution fit, Partition first, Partition second, bool corrected)
    {
        double multiplier = corrected ? fit.ClusterCorrection(first, second) : 1;
        double[][][] parts =
        [
            .. ((Partition[])[first, second, first.Cross(second)]).Select(groups =>
                Sandwich.MeatOf(Sandwich.Scores(fit, groups), multiplier)
            ),
        ];
        double[][] meat =
        [
            .. Enumerable.Range(0, fit.Width).Select(j => Vectors.Combine([.. parts.Select(part => part[j])], [1, 1, -1], fit.Width)),
        ];
        return new Sandwich(meat, Math.Min(first.ClusterCount, second.ClusterCount) - 1)
        {
            Allows = AllowedDependence.Within(first, second),
            Magnitude = parts.Max(part => part.Max(row => row.Max())),
        }.Repaired("two-way");
    }
}
