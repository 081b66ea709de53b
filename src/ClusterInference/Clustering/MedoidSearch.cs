using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.Clustering;

/// <summary>
/// Finds k-medoids of one set of places for any number of clusters. Restarts run on the places themselves when they are few,
/// else on a coarse summary; the best are carried to all places and, up to the exact limit, swapped to a local optimum there.
/// </summary>
internal sealed class MedoidSearch
{
    // Lloyd's iteration stops at this relative gain; swaps finish the work where that matters.
    private const double LloydGain = 1e-4;

    // Logs of costs that agree to this many decimals are ties, which the earlier restart wins.
    private const int CostDigits = 10;

    private const int CoarseSize = 400;

    private readonly Sites sites;
    private readonly KMedoidsOptions options;
    private readonly double[] weights;
    private readonly PlaceSet? exact;
    private readonly (double[][] Axes, PlaceSet Places, Lloyd Lloyd)? coarse;

    public MedoidSearch(Sites sites, int mostClusters, KMedoidsOptions options)
    {
        Guard.InRange(options.Restarts, 1, 10_000, Setting.Of(nameof(options.Restarts)));
        Guard.InRange(mostClusters, 1, KMedoids.MaxClusters, "The number of clusters");
        if (mostClusters > sites.PlaceCount)
            throw Guard.Invalid(
                $"{mostClusters} clusters need as many distinct places, but there are {sites.PlaceCount}. Ask for fewer clusters, or check the coordinates."
            );
        (this.sites, this.options, weights) = (sites, options, sites.RowsAtPlace());
        if (sites.PlaceCount <= KMedoids.ExactLimit || sites.Matrix is not null)
            exact = new PlaceSet(sites, weights);
        int cellCount = Math.Max(CoarseSize, 4 * mostClusters);
        if (sites.PlaceCount <= cellCount)
            return;
        (double[][] axes, double[] cellWeights) = Coarsening.Summarize(sites.Embedding, weights, cellCount);
        if (cellWeights.Length >= mostClusters)
            coarse = (axes, new PlaceSet(axes, cellWeights), new Lloyd(sites.Embedding, weights));
        else
            exact ??= new PlaceSet(sites, weights);
    }

    public KMedoidsResult Find(int count)
    {
        PlaceSet first = coarse?.Places ?? exact!;
        MedoidSet[] found = Best(
            Work.Map(options.Restarts, restart =>
                FasterPam.FromRandomStart(first, count, new RandomStream(options.Seed, ((long)count << 32) + restart))
            )
        );
        if (coarse is (var axes, _, var lloyd))
        {
            MedoidSet[] starts = exact is null ? found[..1] : found;
            found = Best(Work.Map(starts.Length, at => lloyd.Refine(Lloyd.Centres(axes, starts[at].Medoids), LloydGain)));
        }

        return Describe((exact is null ? found[0] : Polish(exact, found, count)).Medoids);
    }

    private static MedoidSet[] Best(MedoidSet[] sets) =>
        [.. sets.OrderBy(set => Math.Round(Math.Log(set.Cost), CostDigits)).DistinctBy(set => string.Join(',', set.Medoids))];

    private MedoidSet Polish(PlaceSet places, MedoidSet[] found, int count)
    {
        MedoidSet[] finalists = [.. found.Take(3).Where(set => set.Cost <= 1.005 * found[0].Cost)];
        MedoidSet[] jiggled = Work.Map(finalists.Length, at =>
            FasterPam.Jiggle(
                places,
                finalists[at].Medoids,
                options.Restarts / 2 / finalists.Length,
                new RandomStream(options.Seed, ((long)-count << 32) + at)
            )
        );
        return FasterPam.Improve(places, Best(jiggled)[0].Medoids);
    }

    private KMedoidsResult Describe(int[] medoids)
    {
        int[] owner = sites.Matrix is { } matrix
            ? [.. matrix.Select(row => Enumerable.Range(0, medoids.Length).MinBy(cluster => row[medoids[cluster]]))]
            : (coarse?.Lloyd ?? new Lloyd(sites.Embedding, weights)).Owners(medoids);
        for (int cluster = 0; cluster < medoids.Length; cluster++)
            owner[medoids[cluster]] = cluster;
        double cost = 0;
        for (int place = 0; place < owner.Length; place++)
        {
            double distance = sites.Distance(place, medoids[owner[place]]);
            cost += weights[place] * distance * distance;
        }

        return new KMedoidsResult(
            new Partition(Vectors.Gather(owner, sites.PlaceOfRow), medoids.Length).From(sites.Origin, ClusterSource.Learned),
            [.. medoids.Select(place => Array.IndexOf(sites.PlaceOfRow, place))],
            cost,
            exact is null,
            options
        )
        {
            Warnings = sites.Warnings.AsReadOnly(),
        };
    }
}
