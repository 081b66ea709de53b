using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>The clustered sandwich, one-way and two-way: one pass over the scores for each grouping.</summary>
internal static class ClusterVariance
{
    /// <summary>multiplier · Σ s_g s_g′.</summary>
    public static CovarianceEstimate OneWay(FittedModel model, Partition clusters, double multiplier) =>
        new(Meat(model, clusters, multiplier), clusters.ClusterCount - 1) { Allows = AllowedDependence.Within(clusters) };

    /// <summary>M₁ + M₂ − M₁₂. Each one-way meat counts the pairs that share both clusters, so that of the cells is taken off once.</summary>
    public static CovarianceEstimate TwoWay(FittedModel model, Partition first, Partition second, bool corrected)
    {
        double multiplier = corrected ? Cr1.MultiplierOf(model, first, second) : 1;
        double[][] byFirst = Meat(model, first, multiplier);
        double[][] bySecond = Meat(model, second, multiplier);
        double[][] byCell = Meat(model, first.Cross(second), multiplier);
        double[][] meat = [.. byFirst.Select((row, j) => Vectors.Combine([row, bySecond[j], byCell[j]], [1, 1, -1], row.Length))];

        var estimate = new CovarianceEstimate(meat, Math.Min(first.ClusterCount, second.ClusterCount) - 1)
        {
            Allows = AllowedDependence.Within(first, second),
            Magnitude = byFirst.Concat(bySecond).Concat(byCell).Max(row => row.Max()),
        };
        return estimate.Repaired(model, "two-way", "Cluster by each of the two alone, and report the larger standard error.");
    }

    private static double[][] Meat(FittedModel model, Partition groups, double multiplier) =>
        CovarianceEstimate.MeatOf(model.Scores.Sums(groups), multiplier);
}
