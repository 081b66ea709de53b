using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Variance;

/// <summary>
/// Counts how many independent neighbourhoods some shares of places amount to: one over the chance that two places, drawn by their
/// shares, lie within the cutoff. For clusters that is the usual effective count.
/// </summary>
internal sealed class Neighborhoods(Sites sites, double cutoff)
{
    // Evenly spaced draws give the chance to about a percentage point, at a cost that does not grow with the map.
    private const int Draws = 100;

    public Partition Places { get; } = new(sites.PlaceOfRow, sites.PlaceCount);

    /// <summary>The rows of one place, or with a time cutoff, of one place and period.</summary>
    public required Partition Cells { get; init; }

    /// <summary>The count when every place has the same share.</summary>
    public int EvenCount => (int)Math.Round(EffectiveCount(Vectors.Filled(sites.PlaceCount, 1.0 / sites.PlaceCount)));

    /// <param name="shares">Each place's share; they add up to 1.</param>
    public double EffectiveCount(double[] shares)
    {
        var drawn = new List<int>();
        double total = 0;
        for (int place = 0; place < shares.Length; place++)
        {
            for (total += shares[place]; drawn.Count < Draws && drawn.Count + 0.5 < total * Draws; )
                drawn.Add(place);
        }

        int near = drawn.Sum(a => drawn.Count(b => sites.Distance(a, b) <= cutoff));
        return (double)drawn.Count * drawn.Count / near;
    }
}
