using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>Rows in max-min order, each with its nearest earlier rows in space and time. Rows are known by their rank in it.</summary>
internal sealed unsafe class NeighborGraph
{
    public const int NeighborCount = LocalSystems.Size - 1;

    private readonly Layout layout;
    private readonly int dimensions;

    // Each rank's coordinates and then its time, side by side, so that reading a neighbour is one cache miss.
    private readonly double[] points;

    public NeighborGraph(Layout layout)
    {
        this.layout = layout;
        Sites sites = layout.Sites;
        int[] places = Vectors.Gather(sites.PlaceOfRow, layout.Order);
        List<double[]> axes = [.. sites.Embedding.Select(axis => Vectors.Gather(axis, places))];
        if (layout.HasTwins)
            ScatterTwins(axes);
        if (layout.Times is { } times)
        {
            // One period counts as one step between neighbouring places, unless that makes time longer than the map.
            double scale = Math.Min(layout.Spacing / layout.Extent / layout.TimeStep, 1 / layout.TimeSpan),
                first = times.Min();
            axes.Add(Array.ConvertAll(layout.Order, row => Embedding.Round((times[row] - first) * scale)));
        }

        var tree = new KdTree([.. axes]);
        int[] positions = MaxMinOrder.Of(tree);
        Neighbors = EarlierNeighbors.Find(tree, positions, NeighborCount);
        Rows = Vectors.Gather(layout.Order, Vectors.Gather(tree.Order, positions));
        dimensions = sites.Coordinates.Length;
        points = new double[(long)Rows.Length * (dimensions + 1)];
        for (int rank = 0; rank < Rows.Length; rank++)
        {
            for (int d = 0; d < dimensions; d++)
                points[rank * (dimensions + 1) + d] = sites.Coordinates[d][sites.PlaceOfRow[Rows[rank]]];
            points[rank * (dimensions + 1) + dimensions] = layout.Times?[Rows[rank]] ?? 0;
        }
    }

    /// <summary>The row at each rank.</summary>
    public int[] Rows { get; }

    /// <summary>Each rank's neighbours in turn; −1 for none.</summary>
    public int[] Neighbors { get; }

    public bool HasTime => layout.Times is not null;

    /// <summary>Writes the separations within each of a batch of neighbourhoods, in the layout of <see cref="LocalSystems"/>.</summary>
    public void Measure(ReadOnlySpan<int> ranks, double* distances, double* lags)
    {
        fixed (int* first = ranks)
            Lanes.Run(new MeasureJob(this, first, ranks.Length, distances, lags));
    }

    /// <summary>The rank in a slot of a neighbourhood, whose last slot is the row itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Member(int rank, int slot) => slot == NeighborCount ? rank : Neighbors[rank * NeighborCount + slot];

    // Rows that share a place and time are sorted by their values, and choosing neighbours by value would bias the likelihood.
    // Scattering them, for the search only, chooses at random and lets a crowded place's rows see the places around it.
    private void ScatterTwins(List<double[]> axes)
    {
        var random = new RandomStream(RandomStream.DefaultSeed);
        for (int first = 0, end; first < layout.Count; first = end)
        {
            for (end = first + 1; end < layout.Count && layout.AreTwins(layout.Order[first], layout.Order[end]); )
                end++;
            double reach = 4 * Math.Min(1, (end - first - 1.0) / NeighborCount) * layout.Spacing / layout.Extent;
            foreach (double[] axis in axes)
            {
                for (int at = first; at < end; at++)
                    axis[at] += Embedding.Round(reach * (random.NextDouble() - 0.5));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure<T>(ReadOnlySpan<int> ranks, double* distances, double* lags)
        where T : unmanaged, ILanes<T>
    {
        const int Size = LocalSystems.Size,
            Batch = Vectors.Batch;
        int width = dimensions + 1;
        using var buffer = new AlignedBuffer(Size * width * Batch);
        double* local = buffer.Start;
        for (int lane = 0; lane < Batch; lane++)
        {
            for (int slot = 0; slot < Size; slot++)
            {
                int member = Math.Max(0, Member(ranks[Math.Min(lane, ranks.Length - 1)], slot));
                for (int d = 0; d < width; d++)
                    local[(slot * width + d) * Batch + lane] = points[member * width + d];
            }
        }

        for (int i = 1, at = 0; i < Size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                for (int lane = 0; lane < Batch; lane += T.Count, at += T.Count)
                {
                    double* a = local + i * width * Batch + lane,
                        b = local + j * width * Batch + lane;
                    T square = default;
                    for (int d = 0; d < dimensions; d++, a += Batch, b += Batch)
                        square = T.MultiplyAdd(T.Load(a) - T.Load(b), T.Load(a) - T.Load(b), square);
                    T.Store(T.Sqrt(square), distances + at);
                    if (lags is not null)
                        T.Store(T.Abs(T.Load(a) - T.Load(b)), lags + at);
                }
            }
        }

        // The first rows lack neighbours, and a matrix has no coordinates.
        for (int lane = 0; lane < Batch; lane++)
        {
            int rank = ranks[Math.Min(lane, ranks.Length - 1)];
            for (int i = 1, at = lane; i < Size && (rank < NeighborCount || dimensions == 0); i++)
            {
                for (int j = 0; j < i; j++, at += Batch)
                {
                    (int a, int b) = (Member(rank, i), Member(rank, j));
                    distances[at] = a < 0 || b < 0 ? Kernel.Unrelated : layout.Distance(Rows[a], Rows[b]);
                }
            }
        }
    }

    private readonly struct MeasureJob(NeighborGraph graph, int* ranks, int count, double* distances, double* lags) : IVectorJob
    {
        void IVectorJob.Run<T>() => graph.Measure<T>(new ReadOnlySpan<int>(ranks, count), distances, lags);
    }
}
