using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>
/// The Cholesky factor of F[D,D], for a residual maker F and one row's open partners D. That matrix is often singular, so the
/// largest remaining pivot goes first and the factor stops at the rank. Any solution of its systems gives the same A.
/// </summary>
internal sealed class PartnerFactor
{
    // Against the block's scale and not its own diagonal, because the eigenvalues of F[D,D] may all be zero.
    private const double RankTolerance = 1e-10;

    // A large panel has a factor for nearly every row, and their scratch arrays would keep the garbage collector busy.
    private const int MostOnStack = 128;

    private readonly int[] order;
    private readonly double[][] rows,
        leading;
    private readonly double scale;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PartnerFactor(ClusterBlock part, int[] partners)
    {
        (int size, double[] residual, int count, int rank) = (part.Size, part.Residual, partners.Length, 0);
        (scale, order, rows) = (part.Scale, new int[count], new double[count][]);
        Span<double> unexplained = count <= MostOnStack ? stackalloc double[count] : new double[count];
        for (int at = 0; at < count; at++)
            (order[at], rows[at], unexplained[at]) = (at, new double[count], residual[partners[at] * (size + 1)]);
        for (; rank < count; rank++)
        {
            int best = rank;
            for (int at = rank + 1; at < count; at++)
                best = unexplained[at] > unexplained[best] ? at : best;
            if (unexplained[best] <= RankTolerance * scale)
                break;
            (order[rank], order[best]) = (order[best], order[rank]);
            (rows[rank], rows[best]) = (rows[best], rows[rank]);
            (unexplained[rank], unexplained[best]) = (unexplained[best], unexplained[rank]);
            double pivot = rows[rank][rank] = Math.Sqrt(unexplained[rank]);
            for (int at = rank + 1; at < count; at++)
            {
                double original = residual[partners[order[rank]] * size + partners[order[at]]];
                double entry = rows[at][rank] = (original - Vectors.Dot(rows[at].AsSpan(0, rank), rows[rank])) / pivot;
                unexplained[at] -= entry * entry;
            }
        }

        leading = rank == count ? rows : rows[..rank];
    }

    /// <summary>For each row that has partners: where its pairs start, and their factor.</summary>
    /// <param name="part">The cluster's block of F.</param>
    /// <param name="pairs">Its open pairs, sorted by row.</param>
    public static IEnumerable<(int First, PartnerFactor Factor)> ByRow(ClusterBlock part, (int Row, int Column)[] pairs)
    {
        PartnerFactor? factor = null;
        foreach ((int first, int[] partners, bool repeats) in Runs(pairs))
        {
            Work.CheckCancelled();
            yield return (first, factor = repeats ? factor! : new PartnerFactor(part, partners));
        }
    }

    /// <summary>How many numbers all of a cluster's factors hold.</summary>
    public static double Cells((int Row, int Column)[] pairs) =>
        Runs(pairs).Where(run => !run.Repeats).Sum(run => Math.Pow(run.Partners.Length, 2));

    /// <summary>Solves F[D,D] x = right, with zero for each redundant partner.</summary>
    public void Solve(ReadOnlySpan<double> right, Span<double> solution) => Solve(leading, right, solution);

    /// <summary>
    /// The same, with an ordinary pivot in place of each zero one. It still solves every consistent system, and is positive
    /// definite, as a preconditioner must be.
    /// </summary>
    public void SolveDefinite(ReadOnlySpan<double> right, Span<double> solution)
    {
        for (int at = leading.Length; at < rows.Length; at++)
            rows[at][at] = Math.Sqrt(scale);
        Solve(rows, right, solution);
    }

    // Rows of one period share their partners under weak exogeneity, and then share a factor.
    private static IEnumerable<(int First, int[] Partners, bool Repeats)> Runs((int Row, int Column)[] pairs)
    {
        int[] previous = [];
        for (int first = 0, count; first < pairs.Length; first += count)
        {
            for (count = 1; first + count < pairs.Length && pairs[first + count].Row == pairs[first].Row; )
                count++;
            var partners = new int[count];
            for (int at = 0; at < count; at++)
                partners[at] = pairs[first + at].Column;
            yield return (first, partners, partners.AsSpan().SequenceEqual(previous));
            previous = partners;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(double[][] factor, ReadOnlySpan<double> right, Span<double> solution)
    {
        Span<double> pivoted = factor.Length <= MostOnStack ? stackalloc double[factor.Length] : new double[factor.Length];
        for (int at = 0; at < pivoted.Length; at++)
            pivoted[at] = right[order[at]];
        Triangular.SolveNormalInPlace(factor, pivoted);
        solution[..order.Length].Clear();
        for (int at = 0; at < pivoted.Length; at++)
            solution[order[at]] = pivoted[at];
    }
}
