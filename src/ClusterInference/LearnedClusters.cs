using System.ComponentModel;
using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Estimation;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference;

/// <summary>
/// Inference that allows for spatial dependence when no clusters are given (Cao, Hansen, Kozbur and Villacorta): learn candidate
/// partitions by k-medoids, fit a covariance, and test on the partition with the most simulated power at the right size.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LearnedClusters
{
    /// <summary>Tests one coefficient and gives its confidence set.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="locations">Where and when the rows were observed.</param>
    /// <param name="options">The hypothesis and the recipe.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidInputException">The locations are not valid, or no partition identifies the coefficient.</exception>
    public static LearnedClustersResult Infer(
        RegressionFit fit,
        string coefficient,
        Locations locations,
        LearnedClustersOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(locations);
        using Work.Scope scope = (options ??= new LearnedClustersOptions()).Begin(fit, cancellationToken);
        Target target = PartitionChoice.Prepare(Target.Of(fit, coefficient), options);
        (Shortlist shortlist, KMedoidsResult[] clusterings) = new LearnedCandidates(fit, locations, options, progress).For(target, options);
        return new LearnedClustersResult(Calibrator.Run(shortlist, progress), clusterings);
    }

    /// <summary>Tests every coefficient as <see cref="Infer"/> would, learning the clusters once.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="locations">Where and when the rows were observed.</param>
    /// <param name="options">The hypothesis and the recipe.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidInputException">The locations are not valid, or no partition identifies any coefficient.</exception>
    public static LearnedCoefficientTable Table(
        RegressionFit fit,
        Locations locations,
        LearnedClustersOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(locations);
        using Work.Scope scope = (options ??= new LearnedClustersOptions()).Begin(fit, cancellationToken);
        return LearnedCoefficientTable.Of(fit, locations, options, progress);
    }
}
