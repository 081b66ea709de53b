using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>
/// The correlation of two different rows: (1 − Nugget) · f(h), at the separation h = distance / Range + |lag| / TimeRange. The
/// likelihoods and the search know no more of a kernel than this; an <see cref="ICurve"/> supplies f.
/// </summary>
internal abstract record Kernel(double Range, double? TimeRange, double Nugget)
{
    /// <summary>A distance that gives a correlation of exactly zero, for padding.</summary>
    public const double Unrelated = 1e140;

    public static Kernel Of(DampedCosine given) =>
        given.Smoothness == 0
            ? new Kernel<DampedCosineCurve>(new(given.Frequency), given.Range, given.TimeRange, given.Nugget)
            : new Kernel<SmoothCurve>(new(given.Smoothness), given.Range, given.TimeRange, given.Nugget);

    /// <summary>One row's correlations with some rows, among which it must be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe double[] Correlations(Layout layout, int row, ReadOnlySpan<int> rows)
    {
        int length = Vectors.RoundUp(rows.Length);
        var buffer = new double[2 * length];
        for (int at = 0; at < rows.Length; at++)
            (buffer[at], buffer[length + at]) = (layout.Distance(row, rows[at]), layout.Lag(row, rows[at]));
        fixed (double* distances = buffer)
            Fill(distances, distances + length, distances, length);
        buffer[rows.LastIndexOf(row)] = 1;
        return buffer[..rows.Length];
    }

    /// <summary>Correlations for whole buffers. The length is a whole number of batches; <paramref name="lags"/> may be null.</summary>
    public abstract unsafe void Fill(double* distances, double* lags, double* target, int length);

    /// <summary>The kernel as users see it.</summary>
    public abstract DampedCosine Describe(double variance);
}

/// <summary>A kernel with its curve compiled into the loop, where most of a fit's time is spent.</summary>
internal sealed unsafe record Kernel<TCurve>(TCurve Curve, double Range, double? TimeRange, double Nugget)
    : Kernel(Range, TimeRange, Nugget)
    where TCurve : struct, ICurve
{
    // Correlations beyond this separation are set to zero: they are lost in rounding, and their products would turn denormal and slow.
    private const double Cutoff = 40;

    public override void Fill(double* distances, double* lags, double* target, int length) =>
        Lanes.Run(new FillJob(this, distances, lags, target, length));

    public override DampedCosine Describe(double variance) =>
        Curve.Describe(
            new DampedCosine
            {
                Variance = variance,
                Range = Range,
                TimeRange = TimeRange,
                Nugget = Nugget,
            }
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Fill<T>(double* distances, double* lags, double* target, int length)
        where T : unmanaged, ILanes<T>
    {
        T perDistance = T.Of(1 / Range),
            perTime = T.Of(1 / TimeRange ?? 0),
            share = T.Of(1 - Nugget);
        TCurve curve = Curve;
        for (int i = 0; i < length; i += T.Count)
        {
            T spatial = T.Min(T.Load(distances + i) * perDistance, T.Of(Cutoff + 1));
            T separation = lags is null ? spatial : T.Min(T.MultiplyAdd(T.Load(lags + i), perTime, spatial), T.Of(Cutoff + 1));
            T.Store(curve.At(spatial, separation, T.WhereAtLeast(T.Of(Cutoff), separation, share)), target + i);
        }
    }

    private readonly struct FillJob(Kernel<TCurve> kernel, double* distances, double* lags, double* target, int length) : IVectorJob
    {
        void IVectorJob.Run<T>() => kernel.Fill<T>(distances, lags, target, length);
    }
}
