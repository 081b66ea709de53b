using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Clustering;

/// <summary>
/// The total cost after each of a batch of candidates replaces each medoid, in one pass over the places. With d its squared distance to
/// the candidate, a place pays min(d, nearest) if its medoid stays, and min(d, second nearest) if it goes.
/// </summary>
internal sealed unsafe class SwapCosts(PlaceSet places, Assignment assignment) : IDisposable
{
    private const int TilePlaces = 128;

    // Terms of the series for an arc, and the squared chord up to which they leave less than the least gain that a swap must show.
    private const int FewTerms = 8,
        ManyTerms = PlaceSet.MostTerms;
    private const double ShortChord = 0.25;

    private readonly AlignedBuffer tile = new(TilePlaces * Vectors.Batch),
        costs = new(assignment.ClusterEnds.Length * Vectors.Batch);

    /// <summary>The costs by medoid and then by candidate, good until the next call.</summary>
    public ReadOnlySpan<double> Of(int[] candidates)
    {
        Lanes.Run(new PriceJob(this, candidates));
        return new ReadOnlySpan<double>(costs.Start, (int)costs.Length);
    }

    public void Dispose()
    {
        tile.Dispose();
        costs.Dispose();
    }

    /// <summary>s (c₀ + c₁s + …), by Horner's rule written out, so that the coefficients stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Arc<T>(T s, double* c, int terms)
        where T : unmanaged, ILanes<T>
    {
        T sum = T.Of(c[7]);
        if (terms > FewTerms)
        {
            T high = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(T.Of(c[13]), s, T.Of(c[12])), s, T.Of(c[11])), s, T.Of(c[10]));
            sum = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(high, s, T.Of(c[9])), s, T.Of(c[8])), s, sum);
        }

        sum = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(sum, s, T.Of(c[6])), s, T.Of(c[5])), s, T.Of(c[4]));
        sum = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(sum, s, T.Of(c[3])), s, T.Of(c[2])), s, T.Of(c[1]));
        return T.MultiplyAdd(sum * s, s, s);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Price<T>(int[] batch)
        where T : unmanaged, ILanes<T>
    {
        int[] ends = assignment.ClusterEnds;
        fixed (
            int* all = batch,
                order = assignment.ByCluster
        )
        {
            for (int lane = 0; lane < Vectors.Batch; lane += T.Count)
            {
                double* own = costs.Start + lane;
                T total = places.Points is null ? FromTiles<T>(all + lane, order, own) : FromPoints<T>(all + lane, order, own);
                for (int cluster = 0; cluster < ends.Length; cluster++)
                    T.Store(T.Load(own + cluster * Vectors.Batch) + total, own + cluster * Vectors.Batch);
            }
        }
    }

    /// <summary>Stores what each medoid's going adds, and returns the cost if all stay. This form serves any dissimilarity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T FromTiles<T>(int* candidates, int* order, double* added)
        where T : unmanaged, ILanes<T>
    {
        (int[] ends, double[] nearest, double[] second, double[] weights) = (
            assignment.ClusterEnds,
            assignment.Nearest,
            assignment.Second,
            places.Weights
        );
        T total = default;
        for (int cluster = 0, start = 0; cluster < ends.Length; cluster++)
        {
            T stays = default,
                goes = default;
            for (int count; (count = Math.Min(TilePlaces, ends[cluster] - start)) > 0; start += count)
            {
                places.FillTile<T>(candidates, order + start, count, tile.Start);
                for (int i = 0; i < count; i++)
                {
                    int place = order[start + i];
                    T square = T.Load(tile.Start + i * T.Count),
                        weight = T.Of(weights[place]);
                    stays = T.MultiplyAdd(T.Min(square, T.Of(nearest[place])), weight, stays);
                    goes = T.MultiplyAdd(T.Min(square, T.Of(second[place])), weight, goes);
                }
            }

            total += stays;
            T.Store(goes - stays, added + cluster * Vectors.Batch);
        }

        return total;
    }

    /// <summary>The same for points in up to three dimensions, with each distance used as it is computed and never stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T FromPoints<T>(int* candidates, int* order, double* added)
        where T : unmanaged, ILanes<T>
    {
        // No distance beyond a place's second medoid counts, so the series need only be accurate up to there.
        int terms =
            places.Series.Length == 0 ? 0
            : assignment.FarthestSecond <= ShortChord ? FewTerms
            : ManyTerms;
        int[] ends = assignment.ClusterEnds;
        double* gathered = tile.Start;
        fixed (
            double* points = places.Points,
                nearest = assignment.Nearest,
                second = assignment.Second,
                series = places.Series
        )
        {
            for (int at = 0; at < 3 * T.Count; at++)
                gathered[at] = points[4L * candidates[at % T.Count] + at / T.Count];
            T x = T.Load(gathered),
                y = T.Load(gathered + T.Count),
                z = T.Load(gathered + 2 * T.Count),
                total = default;
            int* next = order;
            for (int cluster = 0; cluster < ends.Length; cluster++)
            {
                T stays = default,
                    goes = default;
                for (int* end = order + ends[cluster]; next < end; next++)
                {
                    nint place = *next;
                    double* point = points + 4 * place;
                    T dx = x - T.Of(point[0]),
                        dy = y - T.Of(point[1]),
                        dz = z - T.Of(point[2]),
                        weight = T.Of(point[3]);
                    T square = T.MultiplyAdd(dz, dz, T.MultiplyAdd(dy, dy, dx * dx));
                    if (terms > 0)
                        square = Arc(square, series, terms);
                    stays = T.MultiplyAdd(T.Min(square, T.Of(nearest[place])), weight, stays);
                    goes = T.MultiplyAdd(T.Min(square, T.Of(second[place])), weight, goes);
                }

                total += stays;
                T.Store(goes - stays, added + cluster * Vectors.Batch);
            }

            return total;
        }
    }

    private readonly struct PriceJob(SwapCosts swaps, int[] candidates) : IVectorJob
    {
        void IVectorJob.Run<T>() => swaps.Price<T>(candidates);
    }
}
