using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Numerics;

/// <summary>Vectorised operations on columns. Sums run in a fixed order, whatever the memory alignment or thread count.</summary>
internal static unsafe class Vectors
{
    /// <summary>The widest register's count of doubles. Work is cut into such batches on every processor alike.</summary>
    public const int Batch = 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        fixed (
            double* x = a,
                y = b[..a.Length]
        )
            return Lanes.Run(new DotJob(x, y, a.Length)).Sum;
    }

    public static double Norm(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    // A finite sum of squares settles it at memory speed; only overflow needs a second look.
    public static bool AllFinite(double[] a) => double.IsFinite(Dot(a, a)) || Array.TrueForAll(a, double.IsFinite);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountAtLeast(ReadOnlySpan<double> values, double bound)
    {
        int count = 0;
        foreach (double value in values)
            count += value >= bound ? 1 : 0;
        return count;
    }

    /// <summary>target += scale · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        fixed (
            double* y = target,
                x = source[..target.Length]
        )
        {
            Lanes.Run(new AddScaledJob(y, scale, x, target.Length));
        }
    }

    /// <summary>Σ weights[j] · columns[j], in one pass over memory.</summary>
    public static double[] Combine(IReadOnlyList<double[]> columns, IReadOnlyList<double> weights, int length)
    {
        double[] result = Uninitialized(length);
        Work.ForRanges(length, Work.BlockRows, (start, end) =>
        {
            Span<double> target = result.AsSpan(start..end);
            target.Clear();
            for (int j = 0; j < columns.Count; j++)
            {
                if (weights[j] != 0)
                    AddScaled(target, weights[j], columns[j].AsSpan(start..end));
            }
        });
        return result;
    }

    /// <summary>a + b, over the length of a.</summary>
    public static double[] Sum(double[] a, double[] b) => Combine([a, b], [1, 1], a.Length);

    /// <summary>a − b, over the length of a.</summary>
    public static double[] Difference(double[] a, double[] b) => Combine([a, b], [1, -1], a.Length);

    /// <summary>values − Σ weights[j] · columns[j], over the length of the values.</summary>
    public static double[] Less(double[] values, IReadOnlyList<double[]> columns, IEnumerable<double> weights) =>
        Combine([values, .. columns], [1, .. weights.Select(weight => -weight)], values.Length);

    /// <summary>The symmetric matrix of the vectors' dot products.</summary>
    public static double[][] Gram(IReadOnlyList<double[]> vectors)
    {
        var gram = new double[vectors.Count][];
        for (int a = 0; a < gram.Length; a++)
        {
            Work.CheckCancelled();
            gram[a] = new double[gram.Length];
            for (int b = 0; b <= a; b++)
                gram[a][b] = gram[b][a] = Dot(vectors[a], vectors[b]);
        }

        return gram;
    }

    /// <summary>The whole of a symmetric matrix, from the rows of its lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Symmetric(double[][] lower)
    {
        var whole = new double[lower.Length][];
        for (int a = 0; a < whole.Length; a++)
        {
            whole[a] = new double[whole.Length];
            for (int b = 0; b <= a; b++)
                whole[a][b] = whole[b][a] = lower[a][b];
        }

        return whole;
    }

    /// <summary>A matrix, held by rows, times a vector.</summary>
    public static double[] Multiply(double[][] rows, double[] vector)
    {
        var result = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            result[i] = Dot(rows[i], vector);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Transpose(double[][] rows)
    {
        var columns = new double[rows[0].Length][];
        for (int j = 0; j < columns.Length; j++)
        {
            double[] column = columns[j] = new double[rows.Length];
            for (int i = 0; i < column.Length; i++)
                column[i] = rows[i][j];
        }

        return columns;
    }

    public static double[] Scaled(double[] values, double scale) => Combine([values], [scale], values.Length);

    /// <summary>The elementwise product, or <paramref name="a"/> itself when there is nothing to multiply by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Times(double[] a, double[]? b)
    {
        if (b is null)
            return a;
        double[] result = Uninitialized(a.Length);
        for (int i = 0; i < result.Length; i++)
            result[i] = a[i] * b[i];
        return result;
    }

    /// <summary>The elementwise quotient, or <paramref name="a"/> itself when there is nothing to divide by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Over(double[] a, double[]? b)
    {
        if (b is null)
            return a;
        double[] result = Uninitialized(a.Length);
        for (int i = 0; i < result.Length; i++)
            result[i] = a[i] / b[i];
        return result;
    }

    /// <summary>values[rows[i]], or <paramref name="values"/> itself when every row is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Gather<T>(T[] values, int[]? rows)
    {
        if (rows is null)
            return values;
        T[] result = GC.AllocateUninitializedArray<T>(rows.Length);
        for (int i = 0; i < rows.Length; i++)
            result[i] = values[rows[i]];
        return result;
    }

    public static double[] Filled(int length, double value)
    {
        double[] result = Uninitialized(length);
        Array.Fill(result, value);
        return result;
    }

    /// <summary>The next multiple of <see cref="Batch"/>.</summary>
    public static int RoundUp(int length) => (length + Batch - 1) / Batch * Batch;

    /// <summary>A copy with zeros appended up to a whole number of batches.</summary>
    public static double[] Padded(double[] values)
    {
        var result = new double[RoundUp(values.Length)];
        values.CopyTo(result, 0);
        return result;
    }

    /// <summary>Zeros with a single one.</summary>
    public static double[] Unit(int length, int index)
    {
        var unit = new double[length];
        unit[index] = 1;
        return unit;
    }

    public static int[] Indices(int count) => [.. Enumerable.Range(0, count)];

    public static double[] Uninitialized(int length) => GC.AllocateUninitializedArray<double>(length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot<T>(double* x, double* y, int length)
        where T : unmanaged, ILanes<T>
    {
        T s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        int i = 0;
        for (; i <= length - 4 * T.Count; i += 4 * T.Count)
        {
            s0 = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), s0);
            s1 = T.MultiplyAdd(T.Load(x + i + T.Count), T.Load(y + i + T.Count), s1);
            s2 = T.MultiplyAdd(T.Load(x + i + 2 * T.Count), T.Load(y + i + 2 * T.Count), s2);
            s3 = T.MultiplyAdd(T.Load(x + i + 3 * T.Count), T.Load(y + i + 3 * T.Count), s3);
        }

        for (; i <= length - T.Count; i += T.Count)
            s0 = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), s0);
        double sum = T.Sum(s0 + s1 + (s2 + s3));
        for (; i < length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled<T>(double* target, double scale, double* source, int length)
        where T : unmanaged, ILanes<T>
    {
        T factor = T.Of(scale);
        int i = 0;
        for (; i <= length - T.Count; i += T.Count)
            T.Store(T.MultiplyAdd(factor, T.Load(source + i), T.Load(target + i)), target + i);
        for (; i < length; i++)
            target[i] += scale * source[i];
    }

    private struct DotJob(double* x, double* y, int length) : IVectorJob
    {
        public double Sum;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void IVectorJob.Run<T>() => Sum = Dot<T>(x, y, length);
    }

    private readonly struct AddScaledJob(double* target, double scale, double* source, int length) : IVectorJob
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void IVectorJob.Run<T>() => AddScaled<T>(target, scale, source, length);
    }
}
