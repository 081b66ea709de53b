using ClusterInference.Threading;

namespace ClusterInference.Spatial;

/// <summary>Finds the places within a fixed distance of a place: by k-d tree for coordinates, by scanning for a matrix.</summary>
internal sealed class PlaceNeighbors
{
    // A few units in the last place, so that the far side of the globe is within its own chord.
    private const double ChordRounding = 1e-15;

    private readonly Sites sites;
    private readonly double radius;
    private readonly KdTree? tree;
    private readonly int[] positions = [];

    /// <param name="sites">The places.</param>
    /// <param name="radius">In the users' unit. A place at that distance, to rounding, is within it.</param>
    public PlaceNeighbors(Sites sites, double radius)
    {
        (this.sites, this.radius) = (sites, radius * (1 + Sites.DistanceTolerance));
        if (sites.Matrix is not null)
            return;
        tree = new KdTree(sites.Coordinates);
        positions = new int[tree.Count];
        for (int position = 0; position < positions.Length; position++)
            positions[tree.Order[position]] = position;
    }

    /// <summary>Replaces the list's contents with the places in reach and their distances, the place itself included.</summary>
    public void Find(int place, List<(int Place, double Distance)> found)
    {
        found.Clear();
        var collector = new Collector(sites, tree?.Order ?? [], found);
        tree?.Within(positions[place], Math.Pow(sites.ToChord(radius) * (1 + ChordRounding), 2), ref collector);
        for (int other = 0; sites.Matrix is { } matrix && other < matrix.Length; other++)
        {
            if (matrix[place][other] <= radius)
                found.Add((other, matrix[place][other]));
        }
    }

    /// <summary>The mean of some measure of a place's neighbours, over at most a number of evenly spaced places.</summary>
    public double Average(int mostProbes, Func<List<(int Place, double Distance)>, double> measure)
    {
        var found = new List<(int Place, double Distance)>();
        int probes = Math.Min(mostProbes, sites.PlaceCount);
        double sum = 0;
        for (int probe = 0; probe < probes; probe++)
        {
            Work.CheckCancelled();
            Find((int)((probe + 0.5) * sites.PlaceCount / probes), found);
            sum += measure(found);
        }

        return sum / probes;
    }

    private readonly struct Collector(Sites sites, int[] order, List<(int, double)> found) : KdTree.IVisitor
    {
        public void Visit(int position, double squaredDistance) =>
            found.Add((order[position], sites.FromChord(Math.Sqrt(squaredDistance))));
    }
}
