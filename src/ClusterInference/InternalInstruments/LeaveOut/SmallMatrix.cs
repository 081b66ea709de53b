using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments.LeaveOut;

/// <summary>Arithmetic on one cluster's matrices, each stored by rows in one array.</summary>
internal static class SmallMatrix
{
    /// <summary>Left (rows × k) times right (k × columns). Zeros on the left are skipped, so a block structure there costs less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Multiply(double[] left, double[] right, int rows, int columns)
    {
        int inner = rows == 0 ? 0 : left.Length / rows;
        var product = new double[rows * columns];
        for (int i = 0; i < rows; i++)
        {
            Work.CheckCancelled();
            for (int k = 0; k < inner; k++)
            {
                if (left[i * inner + k] != 0)
                    Vectors.AddScaled(product.AsSpan(i * columns, columns), left[i * inner + k], right.AsSpan(k * columns));
            }
        }

        return product;
    }

    /// <summary>The transpose of a matrix with this many rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Transposed(double[] matrix, int rows)
    {
        int columns = matrix.Length / rows;
        double[] result = Vectors.Uninitialized(matrix.Length);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                result[j * rows + i] = matrix[i * columns + j];
        }

        return result;
    }

    public static double[] Identity(int size)
    {
        var identity = new double[size * size];
        for (int i = 0; i < size; i++)
            identity[i * size + i] = 1;
        return identity;
    }

    public static double Trace(double[] square, int size)
    {
        double sum = 0;
        for (int i = 0; i < size; i++)
            sum += square[i * size + i];
        return sum;
    }

    /// <summary>The inverse of a positive definite matrix.</summary>
    public static double[] Inverse(double[] square, int size)
    {
        double[][] factor = [.. square.Chunk(size)];
        Triangular.Cholesky(factor, _ => 0);
        var inverse = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            Work.CheckCancelled();
            Triangular.SolveNormal(factor, Vectors.Unit(size, i)).CopyTo(inverse, i * size);
        }

        return inverse;
    }

    /// <summary>A square matrix's entries on some pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Gather(double[] square, int size, (int Row, int Column)[] pairs)
    {
        var entries = new double[pairs.Length];
        for (int at = 0; at < pairs.Length; at++)
            entries[at] = square[pairs[at].Row * size + pairs[at].Column];
        return entries;
    }

    /// <summary>The square matrix that has these entries on some pairs, and zeros elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Scatter(ReadOnlySpan<double> entries, int size, (int Row, int Column)[] pairs)
    {
        var square = new double[size * size];
        for (int at = 0; at < pairs.Length; at++)
            square[pairs[at].Row * size + pairs[at].Column] = entries[at];
        return square;
    }
}
