using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// Nearly solves one cluster's (S⁻¹BF)_ij = R_ij on its open pairs. With S = LL′ and B = LC, the system reads L⁻ᵀCF = R. If each
/// row's partners include those of the rows before it in L, as under weak exogeneity, then C lives on the open pairs too and
/// CF = L′R there, which splits into one small system for each row. That is exact for such patterns, and close for others.
/// </summary>
internal sealed class PairPreconditioner
{
    private const double MostCells = 2e8;

    private readonly int size;
    private readonly (int Row, int Column)[] pairs;
    private readonly (int First, PartnerFactor Factor)[] factors;
    private readonly double[]? lower,
        upper;

    /// <param name="part">The cluster's block of F.</param>
    /// <param name="pairs">Its open pairs, sorted by row.</param>
    /// <param name="weight">Its block of S, or null for the identity.</param>
    /// <param name="times">Its rows' times, or null. They order rows that have equally many partners.</param>
    public PairPreconditioner(ClusterBlock part, (int Row, int Column)[] pairs, double[]? weight, double[]? times)
    {
        (size, this.pairs, factors) = (part.Size, pairs, [.. PartnerFactor.ByRow(part, pairs)]);
        if (weight is null)
            return;
        var keys = new (int Partners, double Time, int Row)[size];
        for (int row = 0; row < size; row++)
            keys[row] = (0, times?[row] ?? 0, row);
        foreach ((int row, _) in pairs)
            keys[row].Partners++;
        Array.Sort(keys);
        lower = FactorInOrder(weight, Array.ConvertAll(keys, key => key.Row));
        upper = SmallMatrix.Transposed(lower, size);
    }

    /// <summary>Refuses factors that would hold too many numbers at once.</summary>
    public static void CheckCells(double cells)
    {
        if (cells > MostCells)
            throw Guard.Invalid(
                $"Too many pairs are open for a working covariance: the squares of the rows' numbers of open partners add up to {cells:G2}, and the limit is {MostCells:G2}. Confine the pattern to a unit, use smaller clusters, or leave the working covariance out."
            );
    }

    /// <summary>B on the open pairs, from R on them.</summary>
    public double[] Apply(ReadOnlySpan<double> residual)
    {
        double[] right = LeftMultiply(upper, residual),
            solution = new double[pairs.Length];
        foreach ((int first, PartnerFactor factor) in factors)
            factor.SolveDefinite(right.AsSpan(first), solution.AsSpan(first));
        return LeftMultiply(lower, solution);
    }

    /// <summary>L with LL′ = S, which is lower triangular when its rows and columns are read in the given order.</summary>
    private static double[] FactorInOrder(double[] weight, int[] order)
    {
        int size = order.Length;
        double[][] sorted = Array.ConvertAll(order, i => Array.ConvertAll(order, j => weight[i * size + j]));
        Triangular.Cholesky(sorted, _ => 0);
        var factor = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                factor[order[i] * size + order[j]] = sorted[i][j];
        }

        return factor;
    }

    private double[] LeftMultiply(double[]? matrix, ReadOnlySpan<double> entries) =>
        matrix is null
            ? entries.ToArray()
            : SmallMatrix.Gather(SmallMatrix.Multiply(matrix, SmallMatrix.Scatter(entries, size, pairs), size, size), size, pairs);
}
