using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>
/// The rows of a matrix A over the data's rows: for each cluster, some weights on its rows and zero elsewhere; then some full
/// rows. The clusters' rows are never stored apart, which at a million rows would cost more than the product itself.
/// </summary>
/// <param name="Full">The full rows.</param>
/// <param name="Clusters">The clusters, or null for none.</param>
/// <param name="Weights">Each row's weight in its own cluster's form.</param>
/// <param name="Scale">Multiplies each column of A, or null.</param>
internal sealed record LinearForms(double[][] Full, Partition? Clusters = null, double[]? Weights = null, double[]? Scale = null)
{
    public int Count => (Clusters?.ClusterCount ?? 0) + Full.Length;

    /// <summary>Av, without the scale.</summary>
    public double[] Of(double[] values) => [.. Clusters?.Sum(Weights!, values) ?? [], .. Vectors.Multiply(Full, values)];

    /// <summary>Writes A′ into a block whose row i stands for the data's row order[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void WriteTo(RowBlock block, int[] order)
    {
        (int first, int[]? codes) = (Count - Full.Length, Clusters?.Codes);
        for (int i = 0; i < order.Length; i++)
        {
            if (i % Work.BlockRows == 0)
                Work.CheckCancelled();
            int row = order[i];
            double scale = Scale?[row] ?? 1;
            double* target = block.Row(i);
            new Span<double>(target, block.Stride).Clear();
            if (codes is not null)
                target[codes[row]] = scale * Weights![row];
            for (int j = 0; j < Full.Length; j++)
                target[first + j] = scale * Full[j][row];
        }
    }
}
