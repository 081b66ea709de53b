using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// Solves the outcome model, A = (I − B)F: with D the open partners of row i, B's row is F[i,D] F[D,D]⁺. For F = M, A's row is
/// then i's residual from a regression on the rows outside D.
/// </summary>
internal static class OneSidedSolver
{
    private const double MostOperations = 3e12;

    /// <summary>Each cluster's entries of B on its pairs, and its block of A.</summary>
    public static (double[][] Multipliers, double[][] Blocks) Solve(IResidualMaker maker, (int Row, int Column)[][] pairs)
    {
        CheckWork(pairs);
        (double[][] multipliers, double[][] blocks) = (new double[pairs.Length][], new double[pairs.Length][]);
        Work.ForBatched(pairs.Length, cluster => (multipliers[cluster], blocks[cluster]) = Solve(maker.Blocks[cluster], pairs[cluster]));
        return (multipliers, blocks);
    }

    /// <summary>Refuses a pattern whose partners would take too long to factor.</summary>
    public static void CheckWork((int Row, int Column)[][] pairs)
    {
        double operations = pairs
            .Where(open => open.Length > 10_000)
            .Sum(open => open.CountBy(pair => pair.Row).Select(row => row.Value).Sum(count => Math.Pow(count, 3)));
        if (operations > MostOperations)
            throw Guard.Invalid(
                $"Too many pairs are open: the cubes of the rows' numbers of open partners add up to {operations:G2}, and the limit is {MostOperations:G2}. Confine the pattern to a unit or a shorter reach, or use smaller clusters."
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Multipliers, double[] Block) Solve(ClusterBlock part, (int Row, int Column)[] pairs)
    {
        int size = part.Size;
        double[] right = SmallMatrix.Gather(part.Residual, size, pairs),
            multipliers = new double[pairs.Length],
            block = [.. part.Residual];
        foreach ((int first, PartnerFactor factor) in PartnerFactor.ByRow(part, pairs))
            factor.Solve(right.AsSpan(first), multipliers.AsSpan(first));
        for (int at = 0; at < pairs.Length; at++)
            Vectors.AddScaled(block.AsSpan(pairs[at].Row * size, size), -multipliers[at], part.Residual.AsSpan(pairs[at].Column * size));
        return (multipliers, block);
    }
}
