using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>A tall, narrow matrix stored by rows padded to whole registers, for operations that combine entire rows.</summary>
internal sealed unsafe class RowBlock : IDisposable
{
    // So many rows stay in cache while the cross-product is added up from them.
    private const int RunRows = 64;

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
    public double[][] Gram()
    {
        using AlignedBuffer sums = new AlignedBuffer((long)Stride * Stride).Cleared();
        for (int start = 0; start < Count; start += RunRows)
            Lanes.Run(new GramJob(this, start, Math.Min(Count, start + RunRows), sums));
        return Lower(sums);
    }

    /// <summary>The same for rows that are written on demand, of which only one run is ever held.</summary>
    public static double[][] Gram(int count, int width, Action<int, Span<double>> writeRow)
    {
        using var run = new RowBlock(RunRows, width);
        using AlignedBuffer sums = new AlignedBuffer((long)run.Stride * run.Stride).Cleared();
        run.buffer.Cleared();
        for (int start = 0; start < count; start += RunRows)
        {
            int length = Math.Min(RunRows, count - start);
            for (int i = 0; i < length; i++)
                writeRow(start + i, new Span<double>(run.Row(i), width));
            Lanes.Run(new GramJob(run, 0, length, sums));
        }

        return run.Lower(sums);
    }

    public void Dispose() => buffer.Dispose();

    private double[][] Lower(AlignedBuffer sums)
    {
        var gram = new double[Width][];
        for (int a = 0; a < Width; a++)
            gram[a] = new Span<double>(sums.Start + (long)a * Stride, a + 1).ToArray();
        return gram;
    }

    /// <summary>Adds some rows' products to the sums, eight rows of those at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts<T>(int start, int stop, double* sums)
        where T : unmanaged, ILanes<T>
    {
        Work.CheckCancelled();
        nint stride = Stride;
        double* first = Row(start),
            end = Row(stop);
        for (int a = 0; a < Width; a += Vectors.Batch)
        {
            for (int b = 0; b < a + Vectors.Batch; b += T.Count)
            {
                double* target = sums + a * stride + b;
                T s0 = T.Load(target),
                    s1 = T.Load(target + stride),
                    s2 = T.Load(target + 2 * stride),
                    s3 = T.Load(target + 3 * stride),
                    s4 = T.Load(target + 4 * stride),
                    s5 = T.Load(target + 5 * stride),
                    s6 = T.Load(target + 6 * stride),
                    s7 = T.Load(target + 7 * stride);
                for (double* own = first + a, other = first + b; own < end; own += stride, other += stride)
                {
                    T values = T.Load(other);
                    s0 = T.MultiplyAdd(T.Of(own[0]), values, s0);
                    s1 = T.MultiplyAdd(T.Of(own[1]), values, s1);
                    s2 = T.MultiplyAdd(T.Of(own[2]), values, s2);
                    s3 = T.MultiplyAdd(T.Of(own[3]), values, s3);
                    s4 = T.MultiplyAdd(T.Of(own[4]), values, s4);
                    s5 = T.MultiplyAdd(T.Of(own[5]), values, s5);
                    s6 = T.MultiplyAdd(T.Of(own[6]), values, s6);
                    s7 = T.MultiplyAdd(T.Of(own[7]), values, s7);
                }

                T.Store(s0, target);
                T.Store(s1, target + stride);
                T.Store(s2, target + 2 * stride);
                T.Store(s3, target + 3 * stride);
                T.Store(s4, target + 4 * stride);
                T.Store(s5, target + 5 * stride);
                T.Store(s6, target + 6 * stride);
                T.Store(s7, target + 7 * stride);
            }
        }
    }

    private readonly struct GramJob(RowBlock block, int start, int stop, AlignedBuffer sums) : IVectorJob
    {
        void IVectorJob.Run<T>() => block.AddProducts<T>(start, stop, sums.Start);
    }
}
