using ClusterInference.Data;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments;

/// <summary>Warns when a distance cutoff opens fewer pairs than it seems to.</summary>
internal static class SpilloverChecks
{
    /// <param name="sites">The places.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="cutoff">The cutoff as given.</param>
    /// <param name="under">The same, less what rounding could add to a distance.</param>
    public static IEnumerable<InferenceWarning> Warnings(Sites sites, Partition clusters, double cutoff, double under)
    {
        List<InferenceWarning> warnings = [.. sites.Warnings];
        if (cutoff > 0)
            warnings.AddRange(
                sites.CutoffWarnings(cutoff, ShareAccompanied(sites, under), "hardly any spillover between places is allowed for")
            );
        if (CrossesBorders(sites, clusters, under))
            warnings.Add(
                InferenceWarning.Of(
                    WarningKind.PatternIncomplete,
                    $"Some rows within the cutoff lie in different clusters. Spillovers between those are assumed away; if they matter, use larger clusters."
                )
            );
        return warnings;
    }

    /// <summary>The share of the places that have another closer than a distance, from evenly spaced ones.</summary>
    private static double ShareAccompanied(Sites sites, double under) =>
        new PlaceNeighbors(sites, under).Average(1_000, found => found.Count(near => near.Distance < under) > 1 ? 1 : 0);

    private static bool CrossesBorders(Sites sites, Partition clusters, double under)
    {
        var places = new Partition(sites.PlaceOfRow, sites.PlaceCount);
        var neighbors = new PlaceNeighbors(sites, under);
        var found = new List<(int Place, double Distance)>();
        int[] clusterOf = Array.ConvertAll(places.Members, rows => clusters.Codes[rows[0]]);
        return under > 0
            && (
                !places.IsNestedIn(clusters)
                || Enumerable
                    .Range(0, sites.PlaceCount)
                    .Any(place =>
                    {
                        Work.CheckCancelled();
                        neighbors.Find(place, found);
                        return found.Exists(near => near.Distance < under && clusterOf[near.Place] != clusterOf[place]);
                    })
            );
    }
}
