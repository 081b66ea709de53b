using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Clustering;

/// <summary>
/// FasterPAM (Schubert and Rousseeuw, 2021): one pass over the places prices swapping a candidate for every medoid at once, and
/// an improving swap is made at once. A sweep of all candidates takes n² time and nG memory; it ends when a sweep finds none.
/// </summary>
internal sealed class FasterPam : IDisposable
{
    // A gain below this share of the cost is rounding, and chasing it could cycle.
    private const double Tolerance = 1e-11;

    private readonly PlaceSet places;
    private readonly int[] medoids;
    private readonly double[][] rows;
    private readonly Assignment assignment;
    private readonly SwapCosts swaps;

    private FasterPam(PlaceSet places, int count)
    {
        (this.places, medoids, assignment) = (places, new int[count], new Assignment(places, count));
        rows = [.. Enumerable.Range(0, count).Select(_ => new double[Vectors.RoundUp(places.Count)])];
        swaps = new SwapCosts(places, assignment);
    }

    /// <summary>Swaps from the given medoids until no swap improves.</summary>
    public static MedoidSet Improve(PlaceSet places, int[] start)
    {
        using var search = new FasterPam(places, start.Length);
        search.Reset(start);
        return search.Sweep();
    }

    /// <summary>
    /// Swaps each medoid with nearby places only, then repeatedly nudges them all and does so again, keeping the best. This
    /// escapes optima that need two medoids to move together, at a small fraction of a sweep's cost.
    /// </summary>
    public static MedoidSet Jiggle(PlaceSet places, int[] start, int nudges, RandomStream random)
    {
        using var search = new FasterPam(places, start.Length);
        search.Reset(start);
        MedoidSet best = search.Descend();
        for (int nudge = 0; nudge < nudges; nudge++)
        {
            search.Reset(best.Medoids);
            for (int cluster = 0; cluster < start.Length; cluster++)
            {
                int near = search.Nearby(cluster)[random.NextIndex(Vectors.Batch)];
                if (!search.medoids.Contains(near))
                    search.Place(cluster, near);
            }

            search.Assign();
            if (search.Descend() is var found && found.Cost < best.Cost * (1 - Tolerance))
                best = found;
        }

        return best;
    }

    /// <summary>Swaps from medoids drawn as in k-means++ (Arthur and Vassilvitskii), each by its weighted squared distance.</summary>
    public static MedoidSet FromRandomStart(PlaceSet places, int count, RandomStream random)
    {
        using var search = new FasterPam(places, count);
        double[] gaps = Vectors.Filled(places.Count, 1);
        for (int cluster = 0; cluster < count; cluster++)
        {
            double target = random.NextDouble() * Vectors.Dot(gaps, places.Weights);
            int pick = 0;
            while (pick < gaps.Length - 1 && (target -= gaps[pick] * places.Weights[pick]) >= 0)
                pick++;
            while (search.medoids.AsSpan(0, cluster).Contains(pick))
                pick = (pick + 1) % gaps.Length;
            search.Place(cluster, pick);
            for (int place = 0; place < gaps.Length; place++)
                gaps[place] = cluster == 0 ? search.rows[0][place] : double.MinNative(gaps[place], search.rows[cluster][place]);
        }

        search.Assign();
        return search.Sweep();
    }

    public void Dispose() => swaps.Dispose();

    private void Assign() => assignment.Update(rows);

    private void Place(int cluster, int place) => places.FillRow(medoids[cluster] = place, rows[cluster]);

    private void Reset(int[] start)
    {
        for (int cluster = 0; cluster < start.Length; cluster++)
            Place(cluster, start[cluster]);
        Assign();
    }

    private MedoidSet Sweep()
    {
        // Places are sorted by position, so candidates taken at wide steps let early swaps move medoids all over the map.
        int batches = Vectors.RoundUp(places.Count) / Vectors.Batch;
        var candidates = new int[Vectors.Batch];
        for (int batch = 0, quiet = 0; quiet < batches; batch = (batch + 1) % batches)
        {
            for (int lane = 0; lane < candidates.Length; lane++)
                candidates[lane] = Math.Min(batch + lane * batches, places.Count - 1);
            quiet = TrySwap(candidates) ? 0 : quiet + 1;
        }

        return new MedoidSet([.. medoids.Order()], assignment.Cost);
    }

    private MedoidSet Descend()
    {
        for (int cluster = 0, quiet = 0; quiet < medoids.Length; cluster = (cluster + 1) % medoids.Length)
            quiet = TrySwap(Nearby(cluster)) ? 0 : quiet + 1;
        return new MedoidSet([.. medoids.Order()], assignment.Cost);
    }

    /// <summary>The batch of a cluster's places that are nearest its medoid, filled up with the medoid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Nearby(int cluster)
    {
        int[] found = [.. Enumerable.Repeat(medoids[cluster], Vectors.Batch)];
        double[] squares = Vectors.Filled(Vectors.Batch, double.PositiveInfinity),
            nearest = assignment.Nearest;
        foreach (int place in assignment.Members(cluster))
        {
            if (nearest[place] >= squares[^1] || place == medoids[cluster])
                continue;
            int at = Vectors.Batch - 1;
            for (; at > 0 && squares[at - 1] > nearest[place]; at--)
                (squares[at], found[at]) = (squares[at - 1], found[at - 1]);
            (squares[at], found[at]) = (nearest[place], place);
        }

        return found;
    }

    /// <summary>Makes the best improving swap of a medoid for one of a batch of candidates, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySwap(int[] candidates)
    {
        Work.CheckCancelled();
        ReadOnlySpan<double> costs = swaps.Of(candidates);
        int best = -1;
        double least = assignment.Cost * (1 - Tolerance);
        for (int at = 0; at < costs.Length; at++)
        {
            if (costs[at] < least && !medoids.Contains(candidates[at % Vectors.Batch]))
                (least, best) = (costs[at] * (1 - Tolerance), at);
        }

        if (best < 0)
            return false;
        Place(best / Vectors.Batch, candidates[best % Vectors.Batch]);
        Assign();
        return true;
    }
}
