using System.Runtime.CompilerServices;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>An n × n matrix that is zero outside the open pairs.</summary>
/// <param name="Members">Each cluster's rows.</param>
/// <param name="Pairs">Each cluster's open pairs, as positions among its rows.</param>
/// <param name="Entries">The matrix on those pairs.</param>
internal sealed record PairMatrix(int[][] Members, (int Row, int Column)[][] Pairs, double[][] Entries)
{
    /// <summary>The matrix, or its transpose, times a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Multiply(double[] column, bool transposed)
    {
        var result = new double[column.Length];
        for (int cluster = 0; cluster < Pairs.Length; cluster++)
        {
            (int[] rows, (int Row, int Column)[] pairs, double[] entries) = (Members[cluster], Pairs[cluster], Entries[cluster]);
            for (int at = 0; at < pairs.Length; at++)
            {
                (int i, int j) = transposed ? (pairs[at].Column, pairs[at].Row) : pairs[at];
                result[rows[i]] += entries[at] * column[rows[j]];
            }
        }

        return result;
    }
}
