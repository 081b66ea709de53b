using System.Runtime.CompilerServices;

namespace ClusterInference.Estimation.Linear;

/// <summary>Columns of which each row meets exactly one: an effect's dummies, or its slopes on one variable.</summary>
/// <param name="Codes">Each row's column.</param>
/// <param name="Loadings">Each row's entry there; null for ones.</param>
internal sealed record Layer(int[] Codes, double[]? Loadings)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int row) => Loadings?[row] ?? 1;

    /// <summary>sums += D′(root · column).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSums(double[] sums, double[] column, double[]? root)
    {
        for (int row = 0; row < Codes.Length; row++)
            sums[Codes[row]] += At(row) * (root?[row] ?? 1) * column[row];
    }

    /// <summary>target += sign · root · (D times the estimates).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFit(double[] target, double sign, double[] estimates, double[]? root)
    {
        for (int row = 0; row < Codes.Length; row++)
            target[row] += sign * At(row) * (root?[row] ?? 1) * estimates[Codes[row]];
    }
}
