using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference;

/// <summary>The candidate partitions of one sample. They depend on the places alone, so every coefficient shares them.</summary>
internal sealed class LearnedCandidates
{
    // A cluster with less than this share of the average one's rows is an island: it takes a medoid, and leaves the rest one short.
    private const double IslandShare = 0.2;

    private readonly RegressionFit fit;
    private readonly Locations locations;
    private readonly LearnedClustersOptions options;
    private readonly Sites sites;
    private readonly Set usual;

    public LearnedCandidates(RegressionFit fit, Locations locations, LearnedClustersOptions options, IProgress<InferenceProgress>? progress)
    {
        (this.fit, this.locations, this.options) = (fit, locations, options);
        sites = locations.Resolve(fit.Sample, fit.Model.Scores.Residuals);
        KMedoidsResult[] learned = options.Partitions is null ? Learn(2, options.MostClusters(sites), progress) : [];
        usual = new Set(learned, Check(options.Partitions ?? learned.Select(result => result.Partition)));
    }

    /// <summary>The usual candidates, and one more for each island, so that the mainland can have its full number of clusters.</summary>
    private Set BeyondIslands
    {
        get
        {
            if (field is not null || options.Partitions is not null || options.MaxClusters is not null)
                return field ?? usual;
            Partition finest = usual.Partitions[^1];
            int islands = finest.Sizes.Count(size => size < IslandShare * finest.RowCount / finest.ClusterCount);
            int most = Math.Min(finest.ClusterCount + islands, Math.Min(sites.PlaceCount, options.MostClustersOn(sites.RowCount)));
            if (most <= finest.ClusterCount)
                return usual;
            KMedoidsResult[] more = Learn(finest.ClusterCount + 1, most, null);
            return field = new Set([.. usual.Learned, .. more], [.. usual.Partitions, .. Check(more.Select(result => result.Partition))]);
        }
    }

    /// <summary>Step 1 for one coefficient: its candidates, and the k-medoids solutions that they come from.</summary>
    /// <param name="target">The coefficient.</param>
    /// <param name="own">The options for it.</param>
    /// <param name="ignored">Warnings about settings that those leave out.</param>
    public (Shortlist Shortlist, KMedoidsResult[] Clusterings) For(
        Target target,
        LearnedClustersOptions own,
        params InferenceWarning[] ignored
    )
    {
        var recipe = new Recipe(target, locations, sites, own) { IgnoredSettings = [.. options.Ignored(), .. ignored] };
        Shortlist shortlist = Shortlist.Of(recipe, usual.Partitions);
        Set set = shortlist is { LeavesOut: true, Obstacle: null } ? BeyondIslands : usual;
        return (shortlist with { Partitions = set.Partitions }, set.Learned);
    }

    private Partition[] Check(IEnumerable<Partition> partitions) =>
        PartitionChoice.Check(partitions.Select(Grouping.FromPartition), fit, options);

    private KMedoidsResult[] Learn(int fewest, int most, IProgress<InferenceProgress>? progress)
    {
        options.CheckSize(most, sites.RowCount);
        int[] counts = [.. Enumerable.Range(fewest, most - fewest + 1)];
        var search = new MedoidSearch(sites, most, new KMedoidsOptions { Restarts = options.Restarts, Seed = options.Seed });
        return Work.MapFromLast(counts, search.Find, new ProgressMeter(progress, "Learning clusters", counts.Length, 0, 0.35));
    }

    private sealed record Set(KMedoidsResult[] Learned, Partition[] Partitions);
}
