using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>The sparse triangular B with K⁻¹ = B′B under Vecchia's approximation. AKA′ is the cross product of B⁻ᵀA′.</summary>
internal sealed unsafe class NeighborFactor : ICorrelation, IDisposable
{
    private const int Size = LocalSystems.Size;

    private readonly NeighborGraph graph;
    private readonly Kernel kernel;
    private readonly double[] weights;
    private readonly ConcurrentBag<RowBlock> spare = [];

    private NeighborFactor(NeighborGraph graph, Kernel kernel) =>
        (this.graph, this.kernel, weights) = (graph, kernel, Vectors.Uninitialized(checked(graph.Rows.Length * Size)));

    public static NeighborFactor? TryCreate(NeighborGraph graph, Kernel kernel)
    {
        var factor = new NeighborFactor(graph, kernel);
        return Array.TrueForAll(Work.MapRanges(graph.Rows.Length, 1024, (start, end) => factor.TryFill(start, end)), ok => ok)
            ? factor
            : null;
    }

    public double[][] Between(LinearForms forms)
    {
        // Fresh memory for every candidate would spend most of the time in page faults.
        RowBlock rows = (spare.TryTake(out RowBlock? used) ? used : new RowBlock(graph.Rows.Length, forms.Count)).Reshaped(forms.Count);
        try
        {
            forms.WriteTo(rows, graph.Rows);
            Lanes.Run(new SolveJob(this, rows));
            return rows.Gram();
        }
        finally
        {
            spare.Add(rows);
        }
    }

    public Func<int, ICorrelationBlock> Within(Partition clusters) => new NeighborBlocks(graph, kernel, weights, clusters).Of;

    public void Dispose()
    {
        while (spare.TryTake(out RowBlock? rows))
            rows.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFill(int start, int end)
    {
        using var systems = new LocalSystems();
        using var separations = new AlignedBuffer(2 * LocalSystems.Length);
        double* lags = graph.HasTime ? separations.Start + LocalSystems.Length : null;
        Span<int> ranks = stackalloc int[Vectors.Batch];
        for (int first = start; first < end; first += Vectors.Batch)
        {
            for (int lane = 0; lane < ranks.Length; lane++)
                ranks[lane] = Math.Min(first + lane, end - 1);
            graph.Measure(ranks, separations.Start, lags);
            if (!systems.TrySolve(kernel, separations.Start, lags))
                return false;
            for (int lane = 0; lane < ranks.Length; lane++)
            {
                for (int slot = 0; slot < Size; slot++)
                    weights[ranks[lane] * Size + slot] = systems.Weights[slot * Vectors.Batch + lane];
            }
        }

        return true;
    }

    /// <summary>Replaces A′ by B⁻ᵀA′, from the last rank up: each row is divided by its own weight, then taken off its neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveTransposed<T>(RowBlock rows)
        where T : unmanaged, ILanes<T>
    {
        double* first = rows.Row(0);
        nint stride = rows.Stride;
        fixed (double* allWeights = weights)
        fixed (int* allNeighbors = graph.Neighbors)
        {
            for (int rank = rows.Count - 1; rank >= 0; rank--)
            {
                if (rank % 4096 == 0)
                    Work.CheckCancelled();
                double* row = first + rank * stride,
                    own = allWeights + (long)rank * Size;
                int* neighbors = allNeighbors + (long)rank * (Size - 1);
                int count = Math.Min(rank, Size - 1);
                T scale = T.Of(1 / own[Size - 1]);
                for (int j = 0; j < stride; j += T.Count)
                {
                    T value = T.Load(row + j) * scale,
                        negative = default(T) - value;
                    T.Store(value, row + j);
                    for (int slot = 0; slot < count; slot++)
                    {
                        double* target = first + neighbors[slot] * stride + j;
                        T.Store(T.MultiplyAdd(T.Of(own[slot]), negative, T.Load(target)), target);
                    }
                }
            }
        }
    }

    private readonly struct SolveJob(NeighborFactor factor, RowBlock rows) : IVectorJob
    {
        void IVectorJob.Run<T>() => factor.SolveTransposed<T>(rows);
    }
}
