using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>
/// One cluster's correlation matrix under Vecchia's approximation, K⁻¹ = B′B. Row i of the sparse triangle B has a weight for each
/// of its earlier neighbours in the cluster and, in the last slot, its own.
/// </summary>
/// <param name="positions">For each row of B, the row's position in the cluster.</param>
/// <param name="neighbors">Each row's neighbours as rows of B. A missing one has the weight zero, and any row stands in for it.</param>
/// <param name="weights">Each row's weights.</param>
internal sealed unsafe class NeighborBlock(int[] positions, int[] neighbors, double[] weights) : ICorrelationBlock
{
    private const int Size = LocalSystems.Size,
        Own = Size - 1;

    /// <summary>B⁻¹B⁻ᵀv: a pass from the last row up, and one down again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] values)
    {
        double[] ordered = Vectors.Gather(values, positions);
        fixed (
            double* v = ordered,
                all = weights
        )
        fixed (int* near = neighbors)
        {
            for (long i = ordered.Length - 1; i >= 0; i--)
                Scatter(v, near + i * Own, all + i * Size, -(v[i] /= all[i * Size + Own]));
            for (long i = 0; i < ordered.Length; i++)
                v[i] = (v[i] - Collect(v, near + i * Own, all + i * Size)) / all[i * Size + Own];
        }

        return InClusterOrder(ordered);
    }

    /// <summary>B′(Bv), in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] values)
    {
        double[] ordered = Vectors.Gather(values, positions),
            solved = new double[values.Length];
        fixed (
            double* v = ordered,
                result = solved,
                all = weights
        )
        fixed (int* near = neighbors)
        {
            for (long i = 0; i < ordered.Length; i++)
            {
                double own = all[i * Size + Own],
                    innovation = own * v[i] + Collect(v, near + i * Own, all + i * Size);
                result[i] = own * innovation;
                Scatter(result, near + i * Own, all + i * Size, innovation);
            }
        }

        return InClusterOrder(solved);
    }

    /// <summary>The weighted sum of a row's neighbours, in three running sums so that the additions overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Collect(double* values, int* near, double* weight)
    {
        double first = 0,
            second = 0,
            third = 0;
        for (int slot = 0; slot < Own; slot += 3)
        {
            first += weight[slot] * values[near[slot]];
            second += weight[slot + 1] * values[near[slot + 1]];
            third += weight[slot + 2] * values[near[slot + 2]];
        }

        return first + second + third;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(double* values, int* near, double* weight, double amount)
    {
        for (int slot = 0; slot < Own; slot++)
            values[near[slot]] += weight[slot] * amount;
    }

    private double[] InClusterOrder(double[] ordered)
    {
        Work.CheckCancelled();
        double[] values = Vectors.Uninitialized(ordered.Length);
        for (int i = 0; i < ordered.Length; i++)
            values[positions[i]] = ordered[i];
        return values;
    }
}
