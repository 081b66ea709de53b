using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>
/// The R factor of a tall matrix by Householder reflections on cache-sized slabs of rows (TSQR; Demmel, Grigori, Hoemmen and
/// Langou). One pass over the data, 2nk² operations, and none of the squared conditioning of X′X.
/// </summary>
internal static class TallQr
{
    // Repeated rounding remnants of dependent columns shrink, and below this square 1/square would overflow.
    private const double LeastSquare = 1e-290;

    private const int SlabRows = 256;

    /// <summary>The k columns of R, each of length k.</summary>
    public static double[][] Factor(IReadOnlyList<double[]> columns, int rows)
    {
        int k = columns.Count;
        double[][][] parts = Work.MapRanges(rows, Math.Max(Work.BlockRows, 64 * k), (start, end) =>
        {
            double[][] part = [.. Enumerable.Range(0, k).Select(_ => new double[k])];
            Absorb(part, columns, start, end);
            return part;
        });
        foreach (double[][] part in parts.Skip(1))
            Absorb(parts[0], part, 0, k);
        return parts[0];
    }

    /// <summary>Replaces the k × k triangle R by that of R stacked on some more rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Absorb(double[][] r, IReadOnlyList<double[]> columns, int start, int end)
    {
        int k = r.Length;
        double[] slab = Vectors.Uninitialized(k * Math.Min(SlabRows, end - start));
        for (; start < end; start += SlabRows)
        {
            Work.CheckCancelled();
            int height = Math.Min(SlabRows, end - start);
            for (int j = 0; j < k; j++)
                columns[j].AsSpan(start, height).CopyTo(slab.AsSpan(j * height));
            for (int j = 0; j < k; j++)
            {
                Span<double> below = slab.AsSpan(j * height, height);
                double square = Vectors.Dot(below, below),
                    top = r[j][j];

                if (square < LeastSquare)
                    continue;

                // The reflection I + scale · vv′ with v = (head, below) turns (top, below) into (diagonal, 0).
                double diagonal = -Math.CopySign(Math.Sqrt(top * top + square), top),
                    head = top - diagonal;
                double scale = 1 / (diagonal * head);
                r[j][j] = diagonal;
                for (int c = j + 1; c < k; c++)
                {
                    Span<double> other = slab.AsSpan(c * height, height);
                    double step = scale * (head * r[c][j] + Vectors.Dot(below, other));
                    r[c][j] += step * head;
                    Vectors.AddScaled(other, step, below);
                }
            }
        }
    }
}
