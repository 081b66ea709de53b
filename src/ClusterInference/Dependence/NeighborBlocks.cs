using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>
/// Cuts the whole map's nearest-neighbour factor into one for each cluster. A row keeps those of its neighbours that lie in its
/// cluster, so only rows near a boundary need new weights, and no neighbour is searched for again.
/// </summary>
internal sealed unsafe class NeighborBlocks
{
    private const int Size = LocalSystems.Size,
        Own = Size - 1,
        Batch = Vectors.Batch;

    private readonly NeighborGraph graph;
    private readonly Kernel kernel;
    private readonly double[] mapWeights;

    // The clusters over the graph's ranks, and each rank's position among its cluster's ranks and among its cluster's rows.
    private readonly Partition ofRanks;
    private readonly int[] amongRanks,
        amongRows;

    public NeighborBlocks(NeighborGraph graph, Kernel kernel, double[] mapWeights, Partition clusters)
    {
        (this.graph, this.kernel, this.mapWeights) = (graph, kernel, mapWeights);
        ofRanks = new Partition(Vectors.Gather(clusters.Codes, graph.Rows), clusters.ClusterCount);
        (amongRanks, amongRows) = (Positions(ofRanks), Vectors.Gather(Positions(clusters), graph.Rows));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ICorrelationBlock Of(int cluster)
    {
        (int[] ranks, int[] codes) = (ofRanks.Members[cluster], ofRanks.Codes);
        int[] neighbors = GC.AllocateUninitializedArray<int>(ranks.Length * Own);
        double[] weights = Vectors.Uninitialized(ranks.Length * Size);
        var cut = new List<int>();
        for (int i = 0; i < ranks.Length; i++)
        {
            bool isWhole = true;
            for (int slot = 0; slot < Own; slot++)
            {
                int neighbor = graph.Member(ranks[i], slot);
                bool isInside = neighbor >= 0 && codes[neighbor] == cluster;
                neighbors[i * Own + slot] = isInside ? amongRanks[neighbor] : i;
                isWhole &= isInside;
            }

            if (isWhole)
                Array.Copy(mapWeights, ranks[i] * Size, weights, i * Size, Size);
            else
                cut.Add(ranks[i]);
        }

        SolveAgain([.. cut], neighbors, weights);
        return new NeighborBlock(Vectors.Gather(amongRows, ranks), neighbors, weights);
    }

    private static int[] Positions(Partition partition)
    {
        var positions = new int[partition.RowCount];
        foreach (int[] members in partition.Members)
        {
            for (int at = 0; at < members.Length; at++)
                positions[members[at]] = at;
        }

        return positions;
    }

    /// <summary>Makes a neighbour unrelated to all the others in one lane's matrix, which gives it the weight zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Detach(double* distances, int slot)
    {
        for (int earlier = 0; earlier < slot; earlier++)
            distances[(slot * (slot - 1) / 2 + earlier) * Batch] = Kernel.Unrelated;
        for (int later = slot + 1; later < Size; later++)
            distances[(later * (later - 1) / 2 + slot) * Batch] = Kernel.Unrelated;
    }

    /// <summary>Regresses some ranks on the neighbours that they keep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveAgain(int[] ranks, int[] neighbors, double[] weights)
    {
        using var systems = new LocalSystems();
        using var separations = new AlignedBuffer(2 * LocalSystems.Length);
        double* lags = graph.HasTime ? separations.Start + LocalSystems.Length : null;
        for (int first = 0; first < ranks.Length; first += Batch)
        {
            Work.CheckCancelled();
            ReadOnlySpan<int> batch = ranks.AsSpan(first, Math.Min(Batch, ranks.Length - first));
            graph.Measure(batch, separations.Start, lags);
            for (int lane = 0; lane < batch.Length; lane++)
            {
                for (int slot = 0, i = amongRanks[batch[lane]]; slot < Own; slot++)
                {
                    if (neighbors[i * Own + slot] == i)
                        Detach(separations.Start + lane, slot);
                }
            }

            // Each matrix is part of one that was positive definite for the whole map, so the solve cannot fail.
            systems.TrySolve(kernel, separations.Start, lags);
            for (int lane = 0; lane < batch.Length; lane++)
            {
                for (int slot = 0, i = amongRanks[batch[lane]]; slot < Size; slot++)
                    weights[i * Size + slot] = systems.Weights[slot * Batch + lane];
            }
        }
    }
}
