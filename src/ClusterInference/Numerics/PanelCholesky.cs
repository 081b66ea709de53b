using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>
/// Cholesky factorisation of a <see cref="PanelMatrix"/> in n³/3 operations, one panel of rows at a time. A panel needs only
/// those above it, so threads follow one another down the matrix and every entry is computed in the same order on any number
/// of them. Each full row b below the triangle becomes L⁻¹b: the triangular solve is the same kernel.
/// </summary>
internal static unsafe class PanelCholesky
{
    private const int Height = PanelMatrix.Height;

    // Two slices of this many columns fit in the first-level cache.
    private const int Depth = 72;

    /// <param name="matrix">Overwritten by the factor. Padding rows must hold the identity.</param>
    /// <param name="fill">Writes a panel's entries just before they are needed, while they will stay in cache.</param>
    /// <param name="floor">A pivot must exceed this.</param>
    /// <returns>Whether the matrix is positive definite.</returns>
    public static bool TryFactor(PanelMatrix matrix, Action<int> fill, double floor) => Run(matrix, 0, fill, floor);

    /// <summary>Fills and solves the full rows again, under a triangle that is already factored.</summary>
    public static void SolveRows(PanelMatrix matrix, Action<int> fill) => Run(matrix, matrix.SquarePanels, fill, 0);

    private static bool Run(PanelMatrix matrix, int first, Action<int> fill, double floor)
    {
        var state = new State { Done = first };
        Work.For(matrix.Panels - first, at =>
        {
            if (state.Failed)
                return;
            fill(first + at);
            Lanes.Run(new FactorJob(matrix, first + at, floor, state));
        });
        return !state.Failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Factor<T>(PanelMatrix matrix, int panel, double floor, State state)
        where T : unmanaged, ILanes<T>
    {
        double* rows = matrix.Panel(panel);
        for (int above = 0; above <= panel && above < matrix.SquarePanels; above++)
        {
            // Waits until the thread that has the panel above is done with it.
            for (var spin = default(SpinWait); above < panel && state.Done <= above; spin.SpinOnce(sleep1Threshold: -1))
            {
                Work.CheckCancelled();
                if (state.Failed)
                    return;
            }

            double* other = matrix.Panel(above);
            int first = above * Height;
            double* tile = rows + first * Height,
                diagonal = other + first * Height;
            // The 24 × 24 tile loses the product of both panels' finished columns, and is then solved against the diagonal tile.
            for (int k = 0; k < first; k += Depth)
            {
                for (int j = 0; j < Height; j += 4)
                    Update<T>(tile + j * Height, rows + k * Height, other + k * Height + j, Math.Min(Depth, first - k));
            }

            for (int j = 0; j < Height; j++)
            {
                if (j % 4 == 0)
                    Update<T>(tile + j * Height, tile, diagonal + j, j);
                double* column = tile + j * Height;
                for (int k = j & ~3; k < j; k++)
                    Vectors.AddScaled<T>(column, -diagonal[k * Height + j], tile + k * Height, Height);
                double pivot = diagonal[j * Height + j];
                if (above == panel)
                {
                    if (!(pivot > floor))
                    {
                        state.Failed = true;
                        return;
                    }

                    pivot = Math.Sqrt(pivot);
                    new Span<double>(column, j).Clear();
                }

                T scale = T.Of(1 / pivot);
                for (int i = 0; i < Height; i += T.Count)
                    T.Store(T.Load(column + i) * scale, column + i);
            }
        }

        if (panel < matrix.SquarePanels)
            state.Done = panel + 1;
    }

    /// <summary>Four columns of a tile −= left · right′. Twelve accumulators keep two FMA units busy within 16 registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Update<T>(double* target, double* left, double* right, int depth)
        where T : unmanaged, ILanes<T>
    {
        for (int row = 0; row < Height; row += 3 * T.Count)
        {
            T c00 = default,
                c01 = default,
                c02 = default,
                c10 = default,
                c11 = default,
                c12 = default;
            T c20 = default,
                c21 = default,
                c22 = default,
                c30 = default,
                c31 = default,
                c32 = default;
            double* a = left + row,
                b = right;
            for (int k = 0; k < depth; k++, a += Height, b += Height)
            {
                T a0 = T.Load(a),
                    a1 = T.Load(a + T.Count),
                    a2 = T.Load(a + 2 * T.Count),
                    factor = T.Of(b[0]);
                c00 = T.MultiplyAdd(a0, factor, c00);
                c01 = T.MultiplyAdd(a1, factor, c01);
                c02 = T.MultiplyAdd(a2, factor, c02);
                factor = T.Of(b[1]);
                c10 = T.MultiplyAdd(a0, factor, c10);
                c11 = T.MultiplyAdd(a1, factor, c11);
                c12 = T.MultiplyAdd(a2, factor, c12);
                factor = T.Of(b[2]);
                c20 = T.MultiplyAdd(a0, factor, c20);
                c21 = T.MultiplyAdd(a1, factor, c21);
                c22 = T.MultiplyAdd(a2, factor, c22);
                factor = T.Of(b[3]);
                c30 = T.MultiplyAdd(a0, factor, c30);
                c31 = T.MultiplyAdd(a1, factor, c31);
                c32 = T.MultiplyAdd(a2, factor, c32);
            }

            Subtract(target + row, c00, c01, c02);
            Subtract(target + row + Height, c10, c11, c12);
            Subtract(target + row + 2 * Height, c20, c21, c22);
            Subtract(target + row + 3 * Height, c30, c31, c32);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract<T>(double* target, T first, T second, T third)
        where T : unmanaged, ILanes<T>
    {
        T.Store(T.Load(target) - first, target);
        T.Store(T.Load(target + T.Count) - second, target + T.Count);
        T.Store(T.Load(target + 2 * T.Count) - third, target + 2 * T.Count);
    }

    private sealed class State
    {
        public volatile int Done;
        public volatile bool Failed;
    }

    private readonly struct FactorJob(PanelMatrix matrix, int panel, double floor, State state) : IVectorJob
    {
        void IVectorJob.Run<T>() => Factor<T>(matrix, panel, floor, state);
    }
}
