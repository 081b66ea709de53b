using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>
/// Vecchia's (1988) approximation: each row is conditioned on its nearest earlier rows only, so time and memory grow with n.
/// Past <see cref="MaxTerms"/> rows, the likelihood keeps the coarsest rows' terms and a reweighted even sample of the rest;
/// four parameters need no more. Products with K always use every row.
/// </summary>
internal sealed unsafe class NeighborLikelihood : ILikelihood
{
    public const int MaxTerms = 8_192;

    private const int Batch = Vectors.Batch;
    private const int BlockTerms = 128;

    private readonly NeighborGraph graph;
    private readonly int[] terms;
    private readonly double sampledWeight;
    private readonly RowBlock values;
    private readonly AlignedBuffer distances;
    private readonly AlignedBuffer? lags;
    private bool measured;

    public NeighborLikelihood(Layout layout, double[][] columns)
    {
        graph = new NeighborGraph(layout);
        const int Half = MaxTerms / 2;
        sampledWeight = Math.Max(1, (layout.Count - Half) / (double)Half);
        terms = [.. Enumerable.Range(0, Math.Min(layout.Count, MaxTerms)).Select(at => at < Half ? at : Half + (int)((at - Half + 0.5) * sampledWeight))];
        values = new RowBlock(columns, graph.Rows);
        distances = new AlignedBuffer((long)Vectors.RoundUp(terms.Length) / Batch * LocalSystems.Length);
        lags = graph.HasTime ? new AlignedBuffer(distances.Length) : null;
    }

    public Whitened? Whiten(DampedCosine kernel)
    {
        Whitened?[] parts = Work.MapRanges(terms.Length, BlockTerms, (start, end) =>
            Lanes512.IsSupported ? Whiten<Lanes512>(kernel, start, end) : Whiten<PortableLanes>(kernel, start, end));
        measured = true;
        double logDeterminant = 0;
        double[][] gram = [.. Enumerable.Range(1, values.Width).Select(length => new double[length])];
        for (int block = 0; block < parts.Length; block++)
        {
            if (parts[block] is not { } part)
                return null;
            double weight = block * BlockTerms < MaxTerms / 2 ? 1 : sampledWeight;
            logDeterminant += weight * part.LogDeterminant;
            for (int a = 0; a < gram.Length; a++)
                Vectors.AddScaled(gram[a], weight, part.Gram[a]);
        }

        return new Whitened(logDeterminant, gram);
    }

    public ICorrelation? Factor(DampedCosine kernel) => NeighborFactor.TryCreate(graph, kernel);

    public void Dispose()
    {
        values.Dispose();
        distances.Dispose();
        lags?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Whitened? Whiten<T>(DampedCosine kernel, int start, int end)
        where T : unmanaged, ILanes<T>
    {
        double* Slice(AlignedBuffer? buffer, int first) => buffer is null ? null : buffer.Start + (long)first / Batch * LocalSystems.Length;
        for (int first = start; !measured && first < end; first += Batch)
            graph.Measure(terms.AsSpan(first, Math.Min(Batch, end - first)), Slice(distances, first), Slice(lags, first));

        using var systems = new LocalSystems();
        using var whitened = new RowBlock(end - start, values.Width);
        double logDeterminant = 0;
        double* weights = systems.Weights, source = values.Row(0);
        nint stride = values.Stride;
        fixed (int* all = graph.Neighbors)
        {
            for (int first = start; first < end; first += Batch)
            {
                if (!systems.TrySolve(kernel, Slice(distances, first), Slice(lags, first)))
                    return null;
                double product = 1;
                for (int lane = 0; lane < Batch && first + lane < end; lane++)
                {
                    int rank = terms[first + lane], count = Math.Min(rank, NeighborGraph.NeighborCount);
                    int* neighbors = all + (long)rank * NeighborGraph.NeighborCount;
                    double own = weights[NeighborGraph.NeighborCount * Batch + lane];
                    product *= own;
                    for (int j = 0; j < stride; j += T.Count)
                    {
                        T sum = T.Of(own) * T.Load(source + rank * stride + j);
                        for (int slot = 0; slot < count; slot++)
                            sum = T.MultiplyAdd(T.Of(weights[slot * Batch + lane]), T.Load(source + neighbors[slot] * stride + j), sum);
                        T.Store(sum, whitened.Row(first + lane - start) + j);
                    }
                }

                logDeterminant -= 2 * Math.Log(product);
            }
        }

        return new Whitened(logDeterminant, whitened.Gram());
    }
}
