using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Solves the outcome model: with D the open partners of row i, B's row is M[i,D] M[D,D]⁺, so A's row is i's residual from a
/// regression on the rows outside D. M[D,D] is often singular; any solution gives the same A, so redundant partners get zero.
/// </summary>
internal static class OneSidedSolver
{
    // Absolute, because the eigenvalues of M[D,D] lie in [0, 1] and may all be zero.
    private const double Tolerance = 1e-10;
    private const double MostOperations = 3e12;

    /// <summary>Each cluster's entries of B on its pairs, and its block of A.</summary>
    public static (double[][] Multipliers, double[][] Blocks) Solve(Annihilator annihilator, (int Row, int Column)[][] pairs)
    {
        double operations = pairs
            .Where(open => open.Length > 10_000)
            .Sum(open => open.CountBy(pair => pair.Row).Select(row => row.Value).Sum(count => Math.Pow(count, 3)));
        if (operations > MostOperations)
            throw Guard.Invalid(
                $"Too many pairs are open: the cubes of the rows' numbers of open partners add up to {operations:G2}, and the limit is {MostOperations:G2}. Confine the pattern to a unit or a shorter reach, or use smaller clusters."
            );
        (double[][] multipliers, double[][] blocks) = (new double[pairs.Length][], new double[pairs.Length][]);
        Work.ForRanges(pairs.Length, pairs.Length / 256 + 1, (start, end) =>
        {
            for (int cluster = start; cluster < end; cluster++)
                (multipliers[cluster], blocks[cluster]) = Solve(annihilator.Blocks[cluster], pairs[cluster]);
        });
        return (multipliers, blocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Multipliers, double[] Block) Solve(Annihilator.Block part, (int Row, int Column)[] pairs)
    {
        int size = part.Size;
        double[] residual = part.Residual,
            multipliers = new double[pairs.Length],
            block = [.. residual];
        (int[] partners, int[] pivots, double[][] factor) = ([], [], []);
        for (int first = 0, count; first < pairs.Length; first += count)
        {
            Work.CheckCancelled();
            int row = pairs[first].Row;
            for (count = 1; first + count < pairs.Length && pairs[first + count].Row == row;)
                count++;
            var own = new int[count];
            for (int at = 0; at < count; at++)
                own[at] = pairs[first + at].Column;

            // Rows of one period share their partners under weak exogeneity.
            if (!own.AsSpan().SequenceEqual(partners))
                (pivots, factor) = Factor(residual, size, partners = own);
            var right = new double[pivots.Length];
            for (int at = 0; at < right.Length; at++)
                right[at] = residual[row * size + partners[pivots[at]]];
            double[] solution = Triangular.SolveNormal(factor, right);
            for (int at = 0; at < solution.Length; at++)
            {
                multipliers[first + pivots[at]] = solution[at];
                Vectors.AddScaled(block.AsSpan(row * size, size), -solution[at], residual.AsSpan(partners[pivots[at]] * size));
            }
        }

        return (multipliers, block);
    }

    /// <summary>Cholesky with the largest remaining pivot first, stopping at the rank: the partners kept, and their factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Pivots, double[][] Factor) Factor(double[] residual, int size, int[] partners)
    {
        int count = partners.Length,
            rank = 0;
        (int[] order, double[][] rows, double[] left) = (new int[count], new double[count][], new double[count]);
        for (int at = 0; at < count; at++)
            (order[at], rows[at], left[at]) = (at, new double[count], residual[partners[at] * (size + 1)]);
        for (; rank < count; rank++)
        {
            int best = rank;
            for (int at = rank + 1; at < count; at++)
                best = left[at] > left[best] ? at : best;
            if (left[best] <= Tolerance)
                break;
            (order[rank], order[best], rows[rank], rows[best], left[rank], left[best]) = (
                order[best],
                order[rank],
                rows[best],
                rows[rank],
                left[best],
                left[rank]
            );
            double pivot = rows[rank][rank] = Math.Sqrt(left[rank]);
            for (int at = rank + 1; at < count; at++)
            {
                double entry =
                    residual[partners[order[rank]] * size + partners[order[at]]] - Vectors.Dot(rows[at].AsSpan(0, rank), rows[rank]);
                rows[at][rank] = entry /= pivot;
                left[at] -= entry * entry;
            }
        }

        return rank == count ? (order, rows) : (order[..rank], rows[..rank]);
    }
}
