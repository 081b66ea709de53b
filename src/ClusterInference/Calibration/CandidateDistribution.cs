using ClusterInference.Data;
using ClusterInference.FewClusters;

namespace ClusterInference.Calibration;

/// <summary>The small normal distributions that the three tests of one form follow on one partition.</summary>
/// <param name="Partition">The clusters.</param>
/// <param name="Full">The form, and what does not depend on the partition.</param>
internal sealed record CandidateDistribution(Partition Partition, FullSampleError Full)
{
    /// <summary>Why no test can use the partition, or null.</summary>
    public string? TooSmall { get; init; }

    /// <summary>Why IM and CRS cannot, or null.</summary>
    public string? Obstacle { get; init; }

    /// <summary>The clusters in the order in which they take the common draws.</summary>
    public int[] Order { get; init; } = [];

    /// <summary>Those of them that IM and CRS use.</summary>
    public int[] Used { get; init; } = [];

    /// <summary>The lower triangle of the covariance of the clusters' evidence, before any weights.</summary>
    public double[][] OfClusters { get; init; } = [];

    /// <summary>Each cluster's weight, averaging 1 over those used; null for equal ones.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The same for the full-sample estimate's error and then the clusters' scores.</summary>
    public double[][] OfFullSample { get; init; } = [];

    public double[] Variances => Array.ConvertAll(OfClusters, row => row[^1]);

    /// <summary>The standard error of the clusters' weighted mean: √(w′Vw) / G.</summary>
    public double ErrorOfMean
    {
        get
        {
            double Term(int a, int b) => (Weights?[a] ?? 1) * (Weights?[b] ?? 1) * OfClusters[Math.Max(a, b)][Math.Min(a, b)];
            return Math.Sqrt(Used.Sum(a => Used.Sum(b => Term(a, b)))) / Used.Length;
        }
    }

    public string? ReasonAgainst(FewClusterMethod method) => TooSmall ?? (method == FewClusterMethod.Cce ? null : Obstacle);
}
