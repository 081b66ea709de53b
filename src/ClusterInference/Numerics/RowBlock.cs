using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>A tall, narrow matrix stored by rows padded to whole registers, for operations that combine entire rows.</summary>
internal sealed unsafe class RowBlock : IDisposable
{
    private AlignedBuffer buffer;

    /// <summary>The entries are not initialised; the padding must be set to zero with them.</summary>
    public RowBlock(int count, int width)
    {
        (Count, Width, Stride) = (count, width, Vectors.RoundUp(width));
        buffer = new AlignedBuffer((long)count * Stride);
    }

    /// <summary>Row i holds entry order[i] of every column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowBlock(IReadOnlyList<double[]> columns, int[] order)
        : this(order.Length, columns.Count)
    {
        // Reading in the columns' own order costs one cache miss a row instead of one an entry.
        double[][] source = [.. columns];
        var rank = new int[Count];
        for (int i = 0; i < Count; i++)
            rank[order[i]] = i;
        for (int entry = 0; entry < Count; entry++)
        {
            double* row = Row(rank[entry]);
            new Span<double>(row, Stride).Clear();
            for (int j = 0; j < source.Length; j++)
                row[j] = source[j][entry];
        }
    }

    public int Count { get; }

    public int Width { get; private set; }

    public int Stride { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Row(int index) => buffer.Start + (long)index * Stride;

    /// <summary>This block at another width, with its entries undefined. It keeps its memory if that is enough.</summary>
    public RowBlock Reshaped(int width)
    {
        (Width, Stride) = (width, Vectors.RoundUp(width));
        if (buffer.Length < (long)Count * Stride)
        {
            buffer.Dispose();
            buffer = new AlignedBuffer((long)Count * Stride);
        }

        return this;
    }

    /// <summary>The lower triangle of the cross-product matrix, by rows.</summary>
    public double[][] Gram() => Lanes.Run(new GramJob(this)).Gram;

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Gram<T>()
        where T : unmanaged, ILanes<T>
    {
        int stride = Stride;
        using AlignedBuffer sums = new AlignedBuffer((long)stride * stride).Cleared();

        // Runs of 64 rows stay in cache while four rows of the product at a time are added up from them.
        for (int start = 0; start < Count; start += 64)
        {
            Work.CheckCancelled();
            double* first = Row(start),
                end = Row(Math.Min(Count, start + 64));
            for (int a = 0; a < Width; a += 4)
            {
                for (int b = 0; b < a + 4; b += T.Count)
                {
                    double* target = sums.Start + a * stride + b;
                    T s0 = T.Load(target),
                        s1 = T.Load(target + stride),
                        s2 = T.Load(target + 2 * stride),
                        s3 = T.Load(target + 3 * stride);
                    for (double* row = first; row < end; row += stride)
                    {
                        T values = T.Load(row + b);
                        s0 = T.MultiplyAdd(T.Of(row[a]), values, s0);
                        s1 = T.MultiplyAdd(T.Of(row[a + 1]), values, s1);
                        s2 = T.MultiplyAdd(T.Of(row[a + 2]), values, s2);
                        s3 = T.MultiplyAdd(T.Of(row[a + 3]), values, s3);
                    }

                    T.Store(s0, target);
                    T.Store(s1, target + stride);
                    T.Store(s2, target + 2 * stride);
                    T.Store(s3, target + 3 * stride);
                }
            }
        }

        var gram = new double[Width][];
        for (int a = 0; a < Width; a++)
            gram[a] = new Span<double>(sums.Start + a * stride, a + 1).ToArray();
        return gram;
    }

    private struct GramJob(RowBlock block) : IVectorJob
    {
        public double[][] Gram = [];

        void IVectorJob.Run<T>() => Gram = block.Gram<T>();
    }
}
