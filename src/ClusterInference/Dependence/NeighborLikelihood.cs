using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Dependence;

/// <summary>
/// Vecchia's (1988) approximation: each row is conditioned on its nearest earlier rows only, so time and memory grow with n.
/// Past <see cref="MaxTerms"/> rows, the likelihood keeps the coarsest rows' terms and an even sample of the rest;
/// a few parameters need no more. The sample is not weighted up, since its noise would then drown the coarse terms, which alone
/// see the range. Products with K always use every row.
/// </summary>
internal sealed unsafe class NeighborLikelihood : ILikelihood
{
    private const int MaxTerms = 8_192;

    private const int Batch = Vectors.Batch;
    private const int BlockTerms = 128;

    private readonly NeighborGraph graph;
    private readonly int[] terms;
    private readonly RowBlock values;
    private readonly AlignedBuffer distances;
    private readonly AlignedBuffer? lags;
    private readonly double[] weights;
    private bool measured;
    private Kernel? solved;
    private NeighborFactor? factor;

    public NeighborLikelihood(NeighborGraph graph, double[][] columns)
    {
        this.graph = graph;
        const int Half = MaxTerms / 2;
        double step = Math.Max(1, (graph.Rows.Length - Half) / (double)Half);
        terms =
        [
            .. Enumerable
                .Range(0, Math.Min(graph.Rows.Length, MaxTerms))
                .Select(at => at < Half ? at : Half + (int)((at - Half + 0.5) * step)),
        ];
        weights = new double[Vectors.RoundUp(terms.Length) * LocalSystems.Size];
        values = new RowBlock(columns, graph.Rows);
        distances = new AlignedBuffer((long)Vectors.RoundUp(terms.Length) / Batch * LocalSystems.Length);
        lags = graph.HasTime ? new AlignedBuffer(distances.Length) : null;
    }

    public LikelihoodSums? Whiten(Kernel kernel, double[]? inverseScale)
    {
        bool reuse = kernel == solved;
        double[]? ranked = inverseScale is null ? null : Vectors.Gather(inverseScale, graph.Rows);
        LikelihoodSums?[] parts = Work.MapRanges(terms.Length, BlockTerms, (start, end) =>
        {
            bool isPositiveDefinite = reuse || TrySolve(kernel, start, end);
            return isPositiveDefinite ? Lanes.Run(new WhitenJob(this, ranked, start, end)).Part : null;
        });

        (measured, solved) = (true, Array.IndexOf(parts, null) < 0 ? kernel : null);
        double logDeterminant = 0;
        double[][] gram = [.. Enumerable.Range(1, values.Width).Select(length => new double[length])];
        foreach (LikelihoodSums? part in parts)
        {
            if (part is null)
                return null;
            logDeterminant += part.LogDeterminant;
            for (int a = 0; a < gram.Length; a++)
                Vectors.AddScaled(gram[a], 1, part.Gram[a]);
        }

        return new LikelihoodSums(terms.Length, logDeterminant, gram);
    }

    public ICorrelation? Factor(Kernel kernel)
    {
        factor?.Dispose();
        return factor = NeighborFactor.TryCreate(graph, kernel);
    }

    public ILikelihood For(double[][] columns) => new NeighborLikelihood(graph, columns);

    public void Dispose()
    {
        factor?.Dispose();
        values.Dispose();
        distances.Dispose();
        lags?.Dispose();
    }

    private bool TrySolve(Kernel kernel, int start, int end)
    {
        double* Slice(AlignedBuffer? buffer, int first) => buffer is null ? null : buffer.Start + (long)first / Batch * LocalSystems.Length;
        for (int first = start; !measured && first < end; first += Batch)
            graph.Measure(terms.AsSpan(first, Math.Min(Batch, end - first)), Slice(distances, first), Slice(lags, first));
        using var systems = new LocalSystems();
        for (int first = start; first < end; first += Batch)
        {
            if (!systems.TrySolve(kernel, Slice(distances, first), Slice(lags, first)))
                return false;
            new Span<double>(systems.Weights, LocalSystems.Size * Batch).CopyTo(weights.AsSpan(first * LocalSystems.Size));
        }

        return true;
    }

    /// <summary>Each term's innovation Σ_s w_s c_s / σ_s over its neighbourhood, in every column c. The row's own weight gives log det Σ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LikelihoodSums WhitenTerms<T>(double[]? inverseScale, int start, int end)
        where T : unmanaged, ILanes<T>
    {
        const int Size = LocalSystems.Size;
        using var whitened = new RowBlock(end - start, values.Width);
        double logDeterminant = 0,
            product = 1;
        double* source = values.Row(0),
            scaled = stackalloc double[Size];
        nint* offsets = stackalloc nint[Size];
        nint stride = values.Stride;
        for (int term = start; term < end; term++)
        {
            // A missing neighbour has the weight zero, so any row can stand in for it.
            int rank = terms[term];
            ReadOnlySpan<int> neighbors = graph.Neighbors.AsSpan(rank * (Size - 1), Size - 1);
            fixed (
                double* own = &weights[term / Batch * Batch * Size + term % Batch],
                    inverse = inverseScale
            )
            {
                for (int slot = 0; slot < Size; slot++)
                {
                    int member = slot < neighbors.Length ? neighbors[slot] & ~(neighbors[slot] >> 31) : rank;
                    scaled[slot] = inverse is null ? own[slot * Batch] : own[slot * Batch] * inverse[member];
                    offsets[slot] = member * stride;
                }
            }

            // One logarithm serves a batch of terms.
            product *= scaled[Size - 1];
            if (term % Batch == Batch - 1 || term == end - 1)
                (logDeterminant, product) = (logDeterminant - 2 * Math.Log(product), 1);
            for (int j = 0; j < stride; j += T.Count)
            {
                T even = T.Of(scaled[Size - 1]) * T.Load(source + offsets[Size - 1] + j),
                    odd = default;
                for (int slot = 0; slot < Size - 1; slot += 2)
                {
                    even = T.MultiplyAdd(T.Of(scaled[slot]), T.Load(source + offsets[slot] + j), even);
                    odd = T.MultiplyAdd(T.Of(scaled[slot + 1]), T.Load(source + offsets[slot + 1] + j), odd);
                }

                T.Store(even + odd, whitened.Row(term - start) + j);
            }
        }

        return new LikelihoodSums(end - start, logDeterminant, whitened.Gram());
    }

    private struct WhitenJob(NeighborLikelihood likelihood, double[]? inverseScale, int start, int end) : IVectorJob
    {
        public LikelihoodSums? Part;

        void IVectorJob.Run<T>() => Part = likelihood.WhitenTerms<T>(inverseScale, start, end);
    }
}
