using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>One scale of dependence: the curve f(h) at the separation h = distance / Range + |lag| / TimeRange.</summary>
internal abstract record KernelComponent(double Range, double? TimeRange)
{
    /// <summary>Its share of the variance that is not the nugget.</summary>
    public double Share { get; init; } = 1;

    public abstract ICurve Shape { get; }

    /// <summary>Writes weight · f(h) for whole buffers. The target may be the distances' own buffer.</summary>
    public abstract unsafe void Fill(double* distances, double* lags, double weight, double* target, int length);

    /// <summary>The ranges and the curve in words.</summary>
    public string Describe() =>
        $"range {Format.Number(Range)}{(TimeRange is null ? "" : ", time range " + Format.Number(TimeRange))}, {Shape.Describe()}";
}

/// <summary>A component with its curve compiled into the loop, where most of a fit's time is spent.</summary>
internal sealed unsafe record KernelComponent<TCurve>(TCurve Curve, double Range, double? TimeRange) : KernelComponent(Range, TimeRange)
    where TCurve : struct, ICurve
{
    // Correlations beyond this separation are set to zero: they are lost in rounding, and their products would turn denormal and slow.
    private const double Cutoff = 40;

    public override ICurve Shape => Curve;

    public override void Fill(double* distances, double* lags, double weight, double* target, int length) =>
        Lanes.Run(new FillJob(this, distances, lags, weight, target, length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Fill<T>(double* distances, double* lags, double weight, double* target, int length)
        where T : unmanaged, ILanes<T>
    {
        T perDistance = T.Of(1 / Range),
            perTime = T.Of(1 / TimeRange ?? 0),
            share = T.Of(weight);
        TCurve curve = Curve;
        for (int i = 0; i < length; i += T.Count)
        {
            T spatial = T.Min(T.Load(distances + i) * perDistance, T.Of(Cutoff + 1));
            T separation = lags is null ? spatial : T.Min(T.MultiplyAdd(T.Load(lags + i), perTime, spatial), T.Of(Cutoff + 1));
            T.Store(curve.At(spatial, separation, T.WhereAtLeast(T.Of(Cutoff), separation, share)), target + i);
        }
    }

    private readonly struct FillJob(
        KernelComponent<TCurve> component,
        double* distances,
        double* lags,
        double weight,
        double* target,
        int length
    ) : IVectorJob
    {
        void IVectorJob.Run<T>() => component.Fill<T>(distances, lags, weight, target, length);
    }
}
