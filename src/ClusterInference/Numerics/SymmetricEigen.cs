using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>
/// A = Z′ΛZ for a symmetric n × n matrix, in about 10n³ operations: reflections make it tridiagonal, and shifted QR steps then make that
/// diagonal (Golub and Van Loan, section 8.3). Z is held by rows, so that every step is an operation on whole vectors.
/// </summary>
internal sealed unsafe class SymmetricEigen
{
    // An entry beside the diagonal counts as zero below this share of the matrix's size, which is the rounding that it already carries.
    private const double Negligible = 2e-16;

    // Two steps an eigenvalue are usual, and convergence is proven. This only keeps a matrix of NaN from looping.
    private const int MostStepsEach = 100;

    private readonly double[] diagonal,
        beside;
    private readonly double[][] basis;

    private SymmetricEigen(int count) =>
        (diagonal, beside, basis) = (
            new double[count],
            new double[count],
            [.. Enumerable.Range(0, count).Select(row => Vectors.Unit(Vectors.RoundUp(count), row))]
        );

    /// <summary>The eigenvalues in increasing order, and their unit eigenvectors.</summary>
    public static Spectrum Decompose(double[][] symmetric)
    {
        // Scaling by a power of two is exact, and keeps the squares below from overflowing.
        double largest = symmetric.Select(row => Math.Max(row.Max(), -row.Min())).DefaultIfEmpty().Max();
        int power = largest > 0 && double.IsFinite(largest) ? Math.ILogB(largest) : 0;
        var eigen = new SymmetricEigen(symmetric.Length);
        eigen.Tridiagonalize(Array.ConvertAll(symmetric, row => Vectors.Scaled(row, Math.ScaleB(1, -power))));
        eigen.Diagonalize();

        int[] order = Vectors.Indices(symmetric.Length);
        Array.Sort(eigen.diagonal, order);
        return new Spectrum(
            Vectors.Scaled(eigen.diagonal, Math.ScaleB(1, power)),
            Array.ConvertAll(order, at => eigen.basis[at][..order.Length])
        );
    }

    /// <summary>
    /// From the last row k up, H = I − vv′ with v′v = 2 folds the row's first k entries into the last of them. The leading k × k block
    /// becomes HAH = A − vw′ − wv′, where w = Av − (v′Av / 2) v.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tridiagonalize(double[][] matrix)
    {
        var reflectors = new double[matrix.Length][];
        for (int k = matrix.Length - 1; k >= 0; k--)
        {
            Work.CheckCancelled();
            diagonal[k] = matrix[k][k];
            double[] v = matrix[k][..k];
            double length = Vectors.Norm(v);
            if (length <= Negligible * Negligible)
                continue;
            beside[k - 1] = -Math.CopySign(length, v[^1]);
            v[^1] -= beside[k - 1];
            reflectors[k] = v = Vectors.Scaled(v, 1 / Math.Sqrt(length * Math.Abs(v[^1])));

            var w = new double[k];
            for (int row = 0; row < k; row++)
                w[row] = Vectors.Dot(v, matrix[row]);
            Vectors.AddScaled(w, -Vectors.Dot(v, w) / 2, v);
            for (int row = 0; row < k; row++)
            {
                Vectors.AddScaled(matrix[row].AsSpan(0, k), -v[row], w);
                Vectors.AddScaled(matrix[row].AsSpan(0, k), -w[row], v);
            }
        }

        // Z = H₁H₂…, built from the smallest reflection, when only the leading block is not yet the identity.
        for (int k = 1; k < matrix.Length; k++)
        {
            Work.CheckCancelled();
            for (int row = 0; reflectors[k] is { } v && row < k; row++)
                Vectors.AddScaled(basis[row].AsSpan(0, k), -Vectors.Dot(v, basis[row]), v);
        }
    }

    private void Diagonalize()
    {
        double floor = Negligible * diagonal.Zip(beside, (a, b) => Math.Abs(a) + Math.Abs(b)).DefaultIfEmpty().Max();
        for (int last = diagonal.Length - 1; last > 0; last--)
        {
            Work.CheckCancelled();
            for (int step = 0; step < MostStepsEach && Math.Abs(beside[last - 1]) > floor; step++)
            {
                int first = last - 1;
                while (first > 0 && Math.Abs(beside[first - 1]) > floor)
                    first--;
                if (first > 0)
                    beside[first - 1] = 0;
                Lanes.Run(new StepJob(this, first, last));
            }
        }
    }

    /// <summary>One QR step on an unreduced block, with Wilkinson's shift. The first rotation makes a bulge, and the rest chase it out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step<T>(int first, int last)
        where T : unmanaged, ILanes<T>
    {
        (double[] d, double[] e) = (diagonal, beside);
        double half = (d[last - 1] - d[last]) / 2,
            square = e[last - 1] * e[last - 1];
        double shift = d[last] - square / (half + Math.CopySign(Math.Sqrt(half * half + square), half));
        (double lead, double bulge) = (d[first] - shift, e[first]);
        for (int k = first; k < last; k++)
        {
            double radius = Math.Sqrt(lead * lead + bulge * bulge);
            (double cos, double sin) = radius > 0 ? (lead / radius, bulge / radius) : (1, 0);
            if (k > first)
                e[k - 1] = radius;

            // The 2 × 2 block at k, turned from both sides.
            double mixed = sin * (d[k + 1] - d[k]) + 2 * cos * e[k];
            (d[k], d[k + 1], e[k]) = (d[k] + sin * mixed, d[k + 1] - sin * mixed, cos * mixed - e[k]);
            if (k + 1 < last)
                (lead, bulge, e[k + 1]) = (e[k], sin * e[k + 1], cos * e[k + 1]);
            Rotate(basis[k], basis[k + 1], T.Of(cos), T.Of(sin));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate<T>(double[] first, double[] second, T cos, T sin)
        where T : unmanaged, ILanes<T>
    {
        T minusSin = default(T) - sin;
        fixed (
            double* x = first,
                y = second
        )
        {
            for (int i = 0; i < first.Length; i += T.Count)
            {
                T a = T.Load(x + i),
                    b = T.Load(y + i);
                T.Store(T.MultiplyAdd(sin, b, cos * a), x + i);
                T.Store(T.MultiplyAdd(minusSin, a, cos * b), y + i);
            }
        }
    }

    private readonly struct StepJob(SymmetricEigen eigen, int first, int last) : IVectorJob
    {
        void IVectorJob.Run<T>() => eigen.Step<T>(first, last);
    }
}
