using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>One cluster's exact correlation matrix, as its Cholesky factor K = LL′.</summary>
internal sealed class DenseBlock : ICorrelationBlock
{
    // The rows of L, each up to its diagonal.
    private readonly double[][] factor;

    public DenseBlock(Layout layout, Kernel kernel, int[] rows)
    {
        factor = [.. rows.Select((row, at) => kernel.Correlations(layout, row, rows.AsSpan(0, at + 1)))];
        Triangular.Cholesky(factor, _ => 0);
    }

    public double[] Times(double[] values)
    {
        var half = new double[values.Length];
        for (int i = 0; i < factor.Length; i++)
            Vectors.AddScaled(half.AsSpan(0, i + 1), values[i], factor[i]);
        return Array.ConvertAll(factor, row => Vectors.Dot(row, half));
    }

    public double[] Solve(double[] values) => Triangular.SolveNormal(factor, values);
}
