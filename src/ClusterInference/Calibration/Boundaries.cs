using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>Measures how much of the map lies near the boundaries of a partition. The paper's theory needs that share to be small.</summary>
internal sealed class Boundaries(Layout layout)
{
    // Evenly spaced places give a share to about a percentage point, at a cost that does not grow with the map.
    private const int MostProbes = 4_000;

    private readonly Sites sites = layout.Sites;
    private readonly ConcurrentDictionary<Partition, double> known = new();

    /// <summary>What counts as near: about two steps between neighbouring places.</summary>
    public double Distance { get; } = layout.Sites.FromChord(2 * layout.Spacing);

    private PlaceNeighbors Neighbors => field ??= new PlaceNeighbors(sites, Distance);

    /// <summary>The share of the places that have a row of another cluster within <see cref="Distance"/>.</summary>
    public double ShareNear(Partition partition) => known.GetOrAdd(partition, Measure);

    private double Measure(Partition partition)
    {
        var places = new Partition(sites.PlaceOfRow, sites.PlaceCount);
        bool[] isSplit = places.Straddles(partition);
        int ClusterOf(int place) => partition.Codes[places.Members[place][0]];
        return Neighbors.Average(MostProbes, found =>
            found.Exists(near => isSplit[near.Place] || ClusterOf(near.Place) != ClusterOf(found[0].Place)) ? 1 : 0
        );
    }
}
