using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.Clustering;

/// <summary>The clusters that <see cref="KMedoids"/> found.</summary>
public sealed class KMedoidsResult
{
    internal KMedoidsResult(Partition partition, IReadOnlyList<int> medoidRows, double cost, bool isApproximate, KMedoidsOptions options) =>
        (Partition, MedoidRows, Cost, IsApproximate, Options) = (partition, medoidRows, cost, isApproximate, options);

    /// <summary>Each row's cluster. Clusters are numbered by their medoids' first coordinate.</summary>
    public Partition Partition { get; }

    /// <summary>For each cluster, the first zero-based row at its medoid.</summary>
    public IReadOnlyList<int> MedoidRows { get; }

    /// <summary>The sum over rows of the squared dissimilarity to their medoid.</summary>
    public double Cost { get; }

    /// <summary>Whether there were more places than <see cref="KMedoids.ExactLimit"/>, so that some swap might lower the cost.</summary>
    public bool IsApproximate { get; }

    /// <summary>The options used.</summary>
    public KMedoidsOptions Options { get; }

    /// <summary>Doubts about the locations.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; internal init; } = [];

    /// <summary>The sizes and the cost, in any culture.</summary>
    public override string ToString() =>
        $"k-medoids: {Partition}, sizes {string.Join(' ', Partition.Sizes.Select(size => Format.Count(size)))}, cost {Format.Number(Cost)}"
        + (IsApproximate ? " (approximate)" : "")
        + Format.Warnings(Warnings);
}
