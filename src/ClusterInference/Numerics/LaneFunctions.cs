using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>Elementary functions on a register at a time, to about fifteen digits and without a branch.</summary>
internal static class LaneFunctions
{
    // Adding 1.5 · 2^52 rounds to a whole number and leaves it in the low bits.
    private const double Rounder = 6755399441055744;

    /// <summary>exp(−h) = 2^k exp(r) with |r| ≤ ln 2 / 2, for |h| below 700. The even and odd Taylor terms form two independent chains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ExpOfMinus<T>(T h)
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

    /// <summary>cos(πx) = (−1)^k (1 − 2 sin²(r)) with r = π(x − k)/2, so |r| ≤ π/4 and the sine's series is short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T CosPi<T>(T x)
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
