using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>Small triangular factors. An upper factor R is held by columns, which is the lower factor R′ held by rows.</summary>
internal static class Triangular
{
    /// <summary>
    /// Rank-revealing Householder QR in place. The first floors.Length columns are tried in order, and one is passed over when
    /// the part of it that the kept ones leave unexplained is no longer than its floor. Every column is rotated along.
    /// </summary>
    /// <returns>The kept columns, which now form R.</returns>
    public static int[] Reduce(double[][] columns, double[] floors)
    {
        var kept = new List<int>();
        for (int j = 0; j < floors.Length; j++)
        {
            Span<double> pivot = columns[j].AsSpan(kept.Count);
            double norm = Vectors.Norm(pivot);
            if (norm > floors[j])
            {
                double diagonal = -Math.CopySign(norm, pivot[0]);
                pivot[0] -= diagonal;
                for (int c = j + 1; c < columns.Length; c++)
                {
                    Span<double> other = columns[c].AsSpan(kept.Count);
                    Vectors.AddScaled(other, Vectors.Dot(pivot, other) / diagonal / pivot[0], pivot);
                }

                pivot.Clear();
                pivot[0] = diagonal;
                kept.Add(j);
            }
            else
            {
                pivot.Clear();
            }
        }

        return [.. kept];
    }

    /// <summary>
    /// Overwrites the lower triangle of a positive semidefinite matrix, held by rows, with its Cholesky factor. A pivot at or
    /// below its floor marks a dependent row: its column of the factor is zero, and the solves give it zero.
    /// </summary>
    /// <returns>The rank.</returns>
    public static int Cholesky(double[][] rows, Func<int, double> floor)
    {
        int rank = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            Work.CheckCancelled();
            double[] row = rows[i];
            for (int j = 0; j < i; j++)
                row[j] = rows[j][j] == 0 ? 0 : (row[j] - Vectors.Dot(row.AsSpan(0, j), rows[j])) / rows[j][j];
            double pivot = row[i] - Vectors.Dot(row.AsSpan(0, i), row);
            row[i] = pivot > floor(i) ? Math.Sqrt(pivot) : 0;
            rank += row[i] > 0 ? 1 : 0;
            row.AsSpan(i + 1).Clear();
        }

        return rank;
    }

    /// <summary>R⁻¹b, from the leading entries of b.</summary>
    public static double[] Solve(double[][] r, ReadOnlySpan<double> b)
    {
        double[] x = b[..r.Length].ToArray();
        SubstituteBack(r, x);
        return x;
    }

    /// <summary>R⁻ᵀb.</summary>
    public static double[] SolveTransposed(double[][] r, ReadOnlySpan<double> b)
    {
        double[] x = b[..r.Length].ToArray();
        SubstituteForward(r, x);
        return x;
    }

    /// <summary>(R′R)⁻¹b.</summary>
    public static double[] SolveNormal(double[][] r, ReadOnlySpan<double> b)
    {
        double[] x = b[..r.Length].ToArray();
        SolveNormalInPlace(r, x);
        return x;
    }

    /// <summary>Replaces b by (R′R)⁻¹b.</summary>
    public static void SolveNormalInPlace(double[][] r, Span<double> b)
    {
        SubstituteForward(r, b);
        SubstituteBack(r, b);
    }

    private static void SubstituteForward(double[][] r, Span<double> x)
    {
        for (int j = 0; j < r.Length; j++)
            x[j] = r[j][j] == 0 ? 0 : (x[j] - Vectors.Dot(x[..j], r[j])) / r[j][j];
    }

    private static void SubstituteBack(double[][] r, Span<double> x)
    {
        for (int j = r.Length - 1; j >= 0; j--)
        {
            x[j] = r[j][j] == 0 ? 0 : x[j] / r[j][j];
            Vectors.AddScaled(x[..j], -x[j], r[j]);
        }
    }
}
