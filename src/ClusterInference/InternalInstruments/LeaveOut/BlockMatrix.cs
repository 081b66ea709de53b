using System.Runtime.CompilerServices;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>An n × n matrix that is zero between clusters.</summary>
/// <param name="Members">Each cluster's rows.</param>
/// <param name="Blocks">Each cluster's square block, stored by rows.</param>
internal sealed record BlockMatrix(int[][] Members, double[][] Blocks)
{
    /// <summary>The matrix, or its transpose, times a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Multiply(double[] column, bool transposed = false)
    {
        var result = new double[column.Length];
        for (int cluster = 0; cluster < Blocks.Length; cluster++)
        {
            (int[] rows, double[] block) = (Members[cluster], Blocks[cluster]);
            (int rowStep, int columnStep) = transposed ? (1, rows.Length) : (rows.Length, 1);
            for (int i = 0; i < rows.Length; i++)
            {
                double sum = 0;
                for (int j = 0; j < rows.Length; j++)
                    sum += block[i * rowStep + j * columnStep] * column[rows[j]];
                result[rows[i]] = sum;
            }
        }

        return result;
    }

    public double Trace() => Blocks.Select((block, cluster) => SmallMatrix.Trace(block, Members[cluster].Length)).Sum();
}
