using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>
/// Regresses each of a batch of rows on its neighbours under a kernel, one small Cholesky factorisation per vector lane. A
/// neighbourhood's matrix is its strict lower triangle by rows, each entry a batch wide.
/// </summary>
internal sealed unsafe class LocalSystems : IDisposable
{
    /// <summary>A row and its neighbours.</summary>
    public const int Size = 31;

    /// <summary>The doubles that one batch's distances take.</summary>
    public const int Length = Size * (Size - 1) / 2 * Batch;

    private const int Batch = Vectors.Batch;

    private readonly AlignedBuffer buffer = new(Length + 2 * Size * Batch);

    /// <summary>After a solve, slot by slot: the weights that turn a neighbourhood's values into the row's unit innovation.</summary>
    public double* Weights => buffer.Start + Length;

    /// <summary>Whether every neighbourhood's matrix is positive definite.</summary>
    public bool TrySolve(Kernel kernel, double* distances, double* lags)
    {
        kernel.Fill(distances, lags, buffer.Start, Length);
        Lanes.Run(new SolveJob(this));

        // A failed pivot anywhere reaches the last one as NaN or zero.
        for (int lane = 0; lane < Batch; lane++)
        {
            if (!(Weights[(Size - 1) * Batch + lane] < 1 / Math.Sqrt(Qmle.LeastPivot)))
                return false;
        }

        return true;
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Row(double* matrix, int i) => matrix + (i * (i - 1) >> 1) * Batch;

    /// <summary>Cholesky by columns, L_ij = (K_ij − Σ_k L_ik L_jk) / L_jj, four rows at a time so that row j is loaded once for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve<T>()
        where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < Batch; lane += T.Count)
        {
            // Until its column is reached, an entry of `inverse` holds what is left of the pivot.
            double* matrix = buffer.Start + lane,
                weights = Weights + lane,
                inverse = weights + Size * Batch;
            for (int i = 0; i < Size; i++)
            {
                T.Store(T.Of(1), inverse + i * Batch);
                T.Store(default, weights + i * Batch);
            }

            for (int j = 0; j < Size; j++)
            {
                T scale = T.Of(1) / T.Sqrt(T.Load(inverse + j * Batch));
                T.Store(scale, inverse + j * Batch);
                double* pivotRow = Row(matrix, j);
                int i = j + 1,
                    end = j * Batch;
                for (; i + 3 < Size; i += 4)
                {
                    double* r0 = Row(matrix, i),
                        r1 = r0 + i * Batch,
                        r2 = r1 + (i + 1) * Batch,
                        r3 = r2 + (i + 2) * Batch;
                    T s0 = default,
                        s1 = default,
                        s2 = default,
                        s3 = default;
                    for (nint k = 0; k < end; k += Batch)
                    {
                        T shared = T.Load(pivotRow + k);
                        s0 = T.MultiplyAdd(T.Load(r0 + k), shared, s0);
                        s1 = T.MultiplyAdd(T.Load(r1 + k), shared, s1);
                        s2 = T.MultiplyAdd(T.Load(r2 + k), shared, s2);
                        s3 = T.MultiplyAdd(T.Load(r3 + k), shared, s3);
                    }

                    Finish(r0 + end, s0, scale, inverse + i * Batch);
                    Finish(r1 + end, s1, scale, inverse + (i + 1) * Batch);
                    Finish(r2 + end, s2, scale, inverse + (i + 2) * Batch);
                    Finish(r3 + end, s3, scale, inverse + (i + 3) * Batch);
                }

                for (; i < Size; i++)
                {
                    double* row = Row(matrix, i);
                    T sum = default;
                    for (nint k = 0; k < end; k += Batch)
                        sum = T.MultiplyAdd(T.Load(row + k), T.Load(pivotRow + k), sum);
                    Finish(row + end, sum, scale, inverse + i * Batch);
                }
            }

            // The weights are the last row of L⁻¹.
            T.Store(T.Of(1), weights + (Size - 1) * Batch);
            for (int i = Size - 1; i >= 0; i--)
            {
                T weight = T.Load(weights + i * Batch) * T.Load(inverse + i * Batch),
                    negative = default(T) - weight;
                T.Store(weight, weights + i * Batch);
                double* row = Row(matrix, i);
                for (nint k = 0; k < i * Batch; k += Batch)
                    T.Store(T.MultiplyAdd(T.Load(row + k), negative, T.Load(weights + k)), weights + k);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish<T>(double* entry, T sum, T scale, double* pivot)
        where T : unmanaged, ILanes<T>
    {
        T value = (T.Load(entry) - sum) * scale;
        T.Store(value, entry);
        T.Store(T.Load(pivot) - value * value, pivot);
    }

    private readonly struct SolveJob(LocalSystems systems) : IVectorJob
    {
        void IVectorJob.Run<T>() => systems.Solve<T>();
    }
}
