using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Results;

namespace ClusterInference;

/// <summary>The tests of <see cref="LearnedClusters"/>, and the clusters, covariance and simulations behind them.</summary>
public sealed class LearnedClustersResult : CalibrationResult
{
    internal LearnedClustersResult(Choice choice, KMedoidsResult[] clusterings)
        : base(choice, WarningsOf(clusterings)) => Clusterings = clusterings.AsReadOnly();

    /// <summary>The k-medoids solution for each number of clusters; empty when the partitions were given.</summary>
    public IReadOnlyList<KMedoidsResult> Clusterings { get; }

    /// <inheritdoc/>
    public override LearnedClustersOptions Options => (LearnedClustersOptions)base.Options;

    internal IEnumerable<InferenceWarning> Approximation => WarningsOf([.. Clusterings]);

    internal override string Kind => "learnedClusters";

    internal override string Title => "Inference with learned clusters";

    private static IEnumerable<InferenceWarning> WarningsOf(KMedoidsResult[] clusterings)
    {
        if (clusterings.Any(clustering => clustering.IsApproximate))
            yield return InferenceWarning.Of(
                WarningKind.Approximate,
                $"With more than {KMedoids.ExactLimit:N0} places, the clusters are near a k-medoids optimum but not checked to be one. The tests do not need them to be."
            );
    }
}
