using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>Evaluates the damped cosine on whole buffers, to about 1e-15. Most of a fit's time is spent here.</summary>
internal static unsafe class KernelEvaluator
{
    /// <summary>A distance that gives a correlation of exactly zero, for padding.</summary>
    public const double Unrelated = 1e140;

    // Correlations below exp(−40) are set to zero: they are lost in rounding, and their products would turn denormal and slow.
    private const double Cutoff = 40;

    // Adding 1.5 · 2^52 rounds to a whole number and leaves it in the low bits.
    private const double Rounder = 6755399441055744;

    /// <summary>Correlations of different rows. The length is a whole number of batches; <paramref name="lags"/> may be null.</summary>
    public static void Fill(DampedCosine kernel, double* distances, double* lags, double* target, int length)
    {
        if (Lanes512.IsSupported)
            Fill<Lanes512>(kernel, distances, lags, target, length);
        else if (PortableLanes.IsSupported)
            Fill<PortableLanes>(kernel, distances, lags, target, length);
        else
            Fill<ScalarLanes>(kernel, distances, lags, target, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Fill<T>(DampedCosine kernel, double* distances, double* lags, double* target, int length)
        where T : unmanaged, ILanes<T>
    {
        T perDistance = T.Of(1 / kernel.Range),
            perTime = T.Of(1 / kernel.TimeRange ?? 0);
        T share = T.Of(1 - kernel.Nugget),
            halfTurns = T.Of(kernel.Frequency / Math.PI);
        bool oscillates = kernel.Frequency > 0;
        for (int i = 0; i < length; i += T.Count)
        {
            T h = T.Load(distances + i) * perDistance;
            if (lags is not null)
                h = T.MultiplyAdd(T.Load(lags + i), perTime, h);
            h = T.Min(h, T.Of(Cutoff + 1));
            T value = T.WhereAtLeast(T.Of(Cutoff), h, share) * ExpOfMinus(h);
            T.Store(oscillates ? value * CosPi(h * halfTurns) : value, target + i);
        }
    }

    // exp(−h) = 2^k exp(r) with |r| ≤ ln 2 / 2. The even and odd Taylor terms form two independent chains.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ExpOfMinus<T>(T h)
        where T : unmanaged, ILanes<T>
    {
        T biased = T.MultiplyAdd(h, T.Of(-1.4426950408889634), T.Of(Rounder + 1023));
        T r = T.MultiplyAdd(T.Of(Rounder + 1023) - biased, T.Of(0.6931471805599453), default(T) - h),
            square = r * r;
        T even = T.MultiplyAdd(square, T.Of(1.0 / 479001600), T.Of(1.0 / 3628800));
        T odd = T.MultiplyAdd(square, T.Of(1.0 / 39916800), T.Of(1.0 / 362880));
        even = T.MultiplyAdd(even, square, T.Of(1.0 / 40320));
        odd = T.MultiplyAdd(odd, square, T.Of(1.0 / 5040));
        even = T.MultiplyAdd(even, square, T.Of(1.0 / 720));
        odd = T.MultiplyAdd(odd, square, T.Of(1.0 / 120));
        even = T.MultiplyAdd(even, square, T.Of(1.0 / 24));
        odd = T.MultiplyAdd(odd, square, T.Of(1.0 / 6));
        even = T.MultiplyAdd(even, square, T.Of(0.5));
        odd = T.MultiplyAdd(odd, square, T.Of(1));
        return T.MultiplyAdd(odd, r, T.MultiplyAdd(even, square, T.Of(1))) * T.ShiftBits(biased, 52);
    }

    // cos(πx) = (−1)^k (1 − 2 sin²(r)) with r = π(x − k)/2, so |r| ≤ π/4 and the sine's series is short.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T CosPi<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T biased = x + T.Of(Rounder),
            r = (x - (biased - T.Of(Rounder))) * T.Of(Math.PI / 2),
            square = r * r;
        T sine = T.MultiplyAdd(square, T.Of(-1.0 / 1307674368000), T.Of(1.0 / 6227020800));
        sine = T.MultiplyAdd(sine, square, T.Of(-1.0 / 39916800));
        sine = T.MultiplyAdd(sine, square, T.Of(1.0 / 362880));
        sine = T.MultiplyAdd(sine, square, T.Of(-1.0 / 5040));
        sine = T.MultiplyAdd(sine, square, T.Of(1.0 / 120));
        sine = T.MultiplyAdd(sine, square, T.Of(-1.0 / 6));
        sine = T.MultiplyAdd(sine * square, r, r);
        return T.Xor(T.MultiplyAdd(sine * T.Of(-2), sine, T.Of(1)), T.ShiftBits(biased, 63));
    }
}
