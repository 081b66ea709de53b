using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Clustering;

/// <summary>Assigns places to their nearest centres without branches. Of equally near centres, the last wins.</summary>
internal static unsafe class NearestCenters
{
    // Beyond every squared distance, and finite so that arithmetic on it stays exact.
    private const double Farthest = 1e300;

    /// <summary>From each centre's padded row of squared dissimilarities, finds the least, the second least and the owner.</summary>
    /// <returns>The largest of the second least.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Find<T>(double[][] rows, double[] nearest, double[] second, int[] owner)
        where T : unmanaged, ILanes<T>
    {
        double farthest = 0;
        double* labels = stackalloc double[Vectors.Batch];
        fixed (
            double* near = nearest,
                next = second
        )
        {
            for (int first = 0; first < owner.Length; first += T.Count)
            {
                T best = T.Of(Farthest),
                    runnerUp = best,
                    label = default;
                for (int centre = 0; centre < rows.Length; centre++)
                {
                    T square;
                    fixed (double* row = &rows[centre][first])
                        square = T.Load(row);

                    // Exclusive or with the smaller of two numbers leaves the larger, which competes for second place.
                    T least = T.Min(best, square);
                    label += T.WhereAtLeast(best, square, T.Of(centre) - label);
                    runnerUp = T.Min(runnerUp, T.Xor(T.Xor(best, square), least));
                    best = least;
                }

                T.Store(best, near + first);
                T.Store(runnerUp, next + first);
                T.Store(label, labels);
                for (int lane = 0; lane < T.Count && first + lane < owner.Length; lane++)
                {
                    owner[first + lane] = double.ConvertToIntegerNative<int>(labels[lane]);
                    farthest = double.MaxNative(farthest, next[first + lane]);
                }
            }
        }

        return farthest;
    }

    /// <summary>From padded Euclidean coordinates, finds each place's owner and its squared distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find<T>(double[][] axes, double[] centres, int[] owner, double[] nearest)
        where T : unmanaged, ILanes<T>
    {
        int dimensions = axes.Length,
            count = centres.Length / dimensions;
        double* labels = stackalloc double[Vectors.Batch];
        using var point = new AlignedBuffer(dimensions * Vectors.Batch);
        fixed (
            double* near = nearest,
                all = centres
        )
        {
            double* lanes = point.Start;
            for (int first = 0; first < owner.Length; first += T.Count)
            {
                for (int d = 0; d < dimensions; d++)
                {
                    fixed (double* axis = &axes[d][first])
                        T.Store(T.Load(axis), lanes + d * T.Count);
                }

                T best = T.Of(Farthest),
                    label = default,
                    index = default;
                for (int centre = 0; centre < count; centre++, index += T.Of(1))
                {
                    T square = default;
                    for (int d = 0; d < dimensions; d++)
                    {
                        T gap = T.Load(lanes + d * T.Count) - T.Of(all[centre * dimensions + d]);
                        square = T.MultiplyAdd(gap, gap, square);
                    }

                    label += T.WhereAtLeast(best, square, index - label);
                    best = T.Min(best, square);
                }

                T.Store(best, near + first);
                T.Store(label, labels);
                for (int lane = 0; lane < T.Count && first + lane < owner.Length; lane++)
                    owner[first + lane] = double.ConvertToIntegerNative<int>(labels[lane]);
            }
        }
    }
}
