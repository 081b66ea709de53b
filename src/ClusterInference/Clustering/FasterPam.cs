using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Clustering;

/// <summary>
/// FasterPAM (Schubert and Rousseeuw, 2021): one pass over the places prices swapping a candidate for every medoid at once, and
/// an improving swap is made at once. A sweep of all candidates takes n² time and nG memory; it ends when a sweep finds none.
/// </summary>
internal sealed unsafe class FasterPam : IDisposable
{
    private const int TilePlaces = 128;

    // A gain below this share of the cost is rounding, and chasing it could cycle.
    private const double Tolerance = 1e-11;

    private readonly PlaceSet places;
    private readonly int[] medoids;
    private readonly double[][] rows;
    private readonly int[] owner,
        byCluster,
        clusterEnds;
    private readonly double[] nearest,
        second;
    private readonly AlignedBuffer tile = new(TilePlaces * Vectors.Batch),
        costs;
    private double cost;

    private FasterPam(PlaceSet places, int count)
    {
        int n = places.Count;
        costs = new AlignedBuffer(count * Vectors.Batch);
        (this.places, medoids, clusterEnds) = (places, new int[count], new int[count]);
        rows = [.. Enumerable.Range(0, count).Select(_ => new double[Vectors.RoundUp(n)])];
        (owner, byCluster, nearest, second) = (new int[n], new int[n], new double[rows[0].Length], new double[rows[0].Length]);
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

    public void Dispose()
    {
        tile.Dispose();
        costs.Dispose();
    }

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

        return new MedoidSet([.. medoids.Order()], cost);
    }

    private MedoidSet Descend()
    {
        for (int cluster = 0, quiet = 0; quiet < medoids.Length; cluster = (cluster + 1) % medoids.Length)
            quiet = TrySwap(Nearby(cluster)) ? 0 : quiet + 1;
        return new MedoidSet([.. medoids.Order()], cost);
    }

    /// <summary>The batch of a cluster's places that are nearest its medoid, filled up with the medoid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Nearby(int cluster)
    {
        int[] found = [.. Enumerable.Repeat(medoids[cluster], Vectors.Batch)];
        double[] squares = Vectors.Filled(Vectors.Batch, double.PositiveInfinity);
        foreach (int place in byCluster.AsSpan((cluster == 0 ? 0 : clusterEnds[cluster - 1])..clusterEnds[cluster]))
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
        fixed (int* lanes = candidates)
            Lanes.Run(new PriceJob(this, lanes));

        int best = -1;
        double least = cost * (1 - Tolerance);
        for (int at = 0; at < costs.Length; at++)
        {
            if (costs.Start[at] < least && !medoids.Contains(candidates[at % Vectors.Batch]))
                (least, best) = (costs.Start[at] * (1 - Tolerance), at);
        }

        if (best < 0)
            return false;
        Place(best / Vectors.Batch, candidates[best % Vectors.Batch]);
        Assign();
        return true;
    }

    private void PriceBatch<T>(int* candidates)
        where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < Vectors.Batch; lane += T.Count)
            Price<T>(candidates + lane, tile.Start, costs.Start + lane);
    }

    /// <summary>The cost after each candidate in a register replaces each medoid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Price<T>(int* candidates, double* tile, double* costs)
        where T : unmanaged, ILanes<T>
    {
        fixed (int* order = byCluster)
        fixed (
            double* near = nearest,
                next = second,
                weights = places.Weights
        )
        {
            // A place pays min(d, nearest) if its medoid stays, and min(d, second nearest) if it goes.
            T total = default;
            for (int cluster = 0, start = 0; cluster < medoids.Length; cluster++)
            {
                T stays = default,
                    goes = default;
                for (int count; (count = Math.Min(TilePlaces, clusterEnds[cluster] - start)) > 0; start += count)
                {
                    places.FillTile<T>(candidates, order + start, count, tile);
                    for (int i = 0; i < count; i++)
                    {
                        int place = order[start + i];
                        T square = T.Load(tile + i * T.Count),
                            weight = T.Of(weights[place]);
                        stays = T.MultiplyAdd(T.Min(square, T.Of(near[place])), weight, stays);
                        goes = T.MultiplyAdd(T.Min(square, T.Of(next[place])), weight, goes);
                    }
                }

                total += stays;
                T.Store(goes - stays, costs + cluster * Vectors.Batch);
            }

            for (int cluster = 0; cluster < medoids.Length; cluster++)
                T.Store(T.Load(costs + cluster * Vectors.Batch) + total, costs + cluster * Vectors.Batch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assign()
    {
        Lanes.Run(new AssignJob(this));
        Array.Clear(clusterEnds);
        foreach (int cluster in owner)
            clusterEnds[cluster]++;
        for (int cluster = 0, start = 0; cluster < clusterEnds.Length; cluster++)
            (clusterEnds[cluster], start) = (start, start + clusterEnds[cluster]);
        for (int place = 0; place < owner.Length; place++)
            byCluster[clusterEnds[owner[place]]++] = place;
        cost = Vectors.Dot(places.Weights, nearest);
    }

    private readonly struct PriceJob(FasterPam search, int* candidates) : IVectorJob
    {
        void IVectorJob.Run<T>() => search.PriceBatch<T>(candidates);
    }

    private readonly struct AssignJob(FasterPam search) : IVectorJob
    {
        void IVectorJob.Run<T>() => NearestCenters.Find<T>(search.rows, search.nearest, search.second, search.owner);
    }
}
