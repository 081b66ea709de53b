using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Clustering;

/// <summary>Weighted places whose squared dissimilarities are computed a register at a time, and never stored.</summary>
internal sealed unsafe class PlaceSet
{
    // The series for an arc ends at terms of this relative size, which is the least gain that a swap must show.
    private const double LastTerm = 1e-11;

    /// <summary>The terms of the series for an arc that matter at the longest chord for which it is used.</summary>
    public const int MostTerms = 14;

    private readonly int stride;
    private readonly int dimensions;
    private readonly double[] coordinates;
    private readonly double[][]? matrix;
    private readonly double[] series = [];
    private readonly int halvings;

    /// <summary>Places in the plane.</summary>
    public PlaceSet(double[][] axes, double[] weights)
    {
        (Weights, stride, dimensions) = (weights, Vectors.RoundUp(weights.Length), axes.Length);
        coordinates = [.. axes.SelectMany(Vectors.Padded)];
        if (dimensions is > 0 and <= 3)
        {
            double[] flat = new double[Count];
            double[][] columns = [.. axes, .. Enumerable.Repeat(flat, 3 - dimensions), weights];
            Points = [.. Vectors.Transpose(columns).SelectMany(point => point)];
        }
    }

    /// <summary>The places of a sample, in a unit of this class's choosing.</summary>
    public PlaceSet(Sites sites, double[] weights)
        : this(Axes(sites), weights)
    {
        matrix = sites.Matrix;
        if (sites.Geometry != Geometry.Sphere)
            return;

        // arc² = Σ 2sⁿ / (n² C(2n, n)) in s = chord². Halving the arc keeps the series short for data that span the globe.
        double most = Math.Min(4, Axes(sites).Sum(axis => Math.Pow(axis.Max() - axis.Min(), 2)));
        for (; most > 0.8; halvings++)
            most = 2 - Math.Sqrt(4 - most);
        var terms = new List<double> { 1 };
        for (int n = 1; terms[^1] * Math.Pow(most, n - 1) > LastTerm; n++)
            terms.Add(terms[^1] * n * n / ((2 * n + 1) * (2 * n + 2)));
        series = [.. terms.Select(term => term * Math.Pow(4, halvings))];
        (Points, Series) = (halvings == 0 ? Points : null, [.. series.Concat(new double[MostTerms]).Take(MostTerms)]);
    }

    public double[] Weights { get; }

    /// <summary>Each place's three coordinates and its weight, side by side; null if distances need more than those and the series.</summary>
    public double[]? Points { get; }

    /// <summary>On a sphere, the coefficients of arc² / chord² in powers of chord², padded to <see cref="MostTerms"/>. Otherwise empty.</summary>
    public double[] Series { get; } = [];

    public int Count => Weights.Length;

    /// <summary>The squared dissimilarity from one place to every place, padded to a whole batch.</summary>
    public void FillRow(int place, double[] row) => Lanes.Run(new FillRowJob(this, place, row));

    /// <summary>For each listed place in turn, a register of its squared dissimilarities to that many candidates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillTile<T>(int* candidates, int* places, int count, double* tile)
        where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; matrix is not null && lane < T.Count; lane++)
        {
            double[] row = matrix[candidates[lane]];
            for (int i = 0; i < count; i++)
                tile[i * T.Count + lane] = row[places[i]] * row[places[i]];
        }

        double* gathered = stackalloc double[Vectors.Batch];
        fixed (double* all = coordinates)
        {
            for (int d = 0; d < dimensions; d++)
            {
                double* axis = all + (long)d * stride;
                for (int lane = 0; lane < T.Count; lane++)
                    gathered[lane] = axis[candidates[lane]];
                T positions = T.Load(gathered);
                for (int i = 0; i < count; i++)
                {
                    T gap = positions - T.Of(axis[places[i]]);
                    T.Store(d == 0 ? gap * gap : T.MultiplyAdd(gap, gap, T.Load(tile + i * T.Count)), tile + i * T.Count);
                }
            }
        }

        ToArcs<T>(tile, count * T.Count);
    }

    private static double[][] Axes(Sites sites) =>
        sites.Geometry switch
        {
            Geometry.Plane => sites.Embedding,
            Geometry.Sphere => [.. sites.Coordinates.Select(axis => Array.ConvertAll(axis, km => km / Sites.EarthRadius))],
            _ => [],
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRow<T>(int place, double[] row)
        where T : unmanaged, ILanes<T>
    {
        fixed (
            double* all = matrix?[place] ?? coordinates,
                target = row
        )
        {
            for (int i = 0; i < stride; i += T.Count)
            {
                T sum = matrix is null ? default : T.Load(all + i) * T.Load(all + i);
                for (double* axis = all, end = all + (long)dimensions * stride; axis < end; axis += stride)
                {
                    T gap = T.Load(axis + i) - T.Of(axis[place]);
                    sum = T.MultiplyAdd(gap, gap, sum);
                }

                T.Store(sum, target + i);
            }

            ToArcs<T>(target, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToArcs<T>(double* squares, int length)
        where T : unmanaged, ILanes<T>
    {
        if (series.Length == 0)
            return;
        for (int pass = 0; pass < halvings; pass++)
        {
            for (int i = 0; i < length; i += T.Count)
                T.Store(T.Load(squares + i) / (T.Of(2) + T.Sqrt(T.Abs(T.Of(4) - T.Load(squares + i)))), squares + i);
        }

        // Four polynomials at once hide the latency of Horner's rule; a short last group repeats its final register.
        fixed (double* terms = series)
        {
            for (double* p0 = squares, last = squares + length - T.Count; p0 <= last; p0 += 4 * T.Count)
            {
                double* p3 = p0 + 3 * T.Count < last ? p0 + 3 * T.Count : last;
                double* p1 = p0 + T.Count < p3 ? p0 + T.Count : p3,
                    p2 = p0 + 2 * T.Count < p3 ? p0 + 2 * T.Count : p3;
                T s0 = T.Load(p0),
                    s1 = T.Load(p1),
                    s2 = T.Load(p2),
                    s3 = T.Load(p3);
                T a0 = T.Of(terms[series.Length - 1]),
                    a1 = a0,
                    a2 = a0,
                    a3 = a0;
                for (int n = series.Length - 2; n >= 0; n--)
                {
                    T term = T.Of(terms[n]);
                    a0 = T.MultiplyAdd(a0, s0, term);
                    a1 = T.MultiplyAdd(a1, s1, term);
                    a2 = T.MultiplyAdd(a2, s2, term);
                    a3 = T.MultiplyAdd(a3, s3, term);
                }

                T.Store(a0 * s0, p0);
                T.Store(a1 * s1, p1);
                T.Store(a2 * s2, p2);
                T.Store(a3 * s3, p3);
            }
        }
    }

    private readonly struct FillRowJob(PlaceSet places, int place, double[] row) : IVectorJob
    {
        void IVectorJob.Run<T>() => places.FillRow<T>(place, row);
    }
}
