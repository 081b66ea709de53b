using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference;

/// <summary>
/// Inference that allows for spatial dependence when no clusters are given (Cao, Hansen, Kozbur and Villacorta): learn candidate
/// partitions by k-medoids, fit a covariance, and test on the partition with the most simulated power at the right size.
/// </summary>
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
        using Work.Scope scope = (options ??= new LearnedClustersOptions()).Begin(cancellationToken);
        Target target = PartitionChoice.Prepare(fit, coefficient, options);
        Sites sites = locations.Resolve(fit.Sample, fit.Model.Scores.Residuals);

        KMedoidsResult[] learned = options.Partitions is null ? Learn(sites, options, progress) : [];
        Partition[] partitions = PartitionChoice.Check(
            (options.Partitions ?? learned.Select(result => result.Partition)).Select(Grouping.FromPartition),
            fit,
            options
        );
        using ErrorModel errors = PartitionChoice.FitErrors(target, sites, options, progress);
        Choice choice = new Calibrator(target, errors, options).Choose(partitions, locations, [.. options.Ignored()], progress);
        return new LearnedClustersResult(choice, learned);
    }

    private static KMedoidsResult[] Learn(Sites sites, LearnedClustersOptions options, IProgress<InferenceProgress>? progress)
    {
        int most = options.MostClusters(sites);
        options.CheckSize(most, sites.RowCount);
        var meter = new ProgressMeter(progress, "Learning clusters", most - 1, 0, 0.35);
        var search = new MedoidSearch(sites, most, new KMedoidsOptions { Restarts = options.Restarts, Seed = options.Seed });
        var results = new KMedoidsResult[most - 1];

        // The largest go first, so that no thread is left with a long one at the end.
        Work.For(results.Length, at =>
        {
            results[^(at + 1)] = search.Find(most - at);
            meter.Step();
        });
        return results;
    }
}
