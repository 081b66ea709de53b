using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterInference.IO.Delimited;

/// <summary>Finds the double nearest to w × 10^q, in the manner of Clinger (1990) and Lemire (2021), or declines.</summary>
internal static class DecimalRounding
{
    // Within these, no result of up to 19 digits overflows or loses bits at the small end.
    private const int LeastPower = -300,
        MostPower = 280;

    // 10^q lies in [Top, Top + 1) × 2^Shift, with Top of exactly 64 bits.
    private static readonly (ulong Top, int Shift)[] Powers = [.. Enumerable.Range(LeastPower, MostPower - LeastPower + 1).Select(Leading)];

    private static ReadOnlySpan<double> ExactTens =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRound(ulong w, int q, out double value)
    {
        // Both factors are exact doubles, so the one division rounds correctly.
        if (w < 1UL << 53 && (uint)-q < ExactTens.Length)
        {
            value = (long)w / ExactTens[-q];
            return true;
        }

        value = FromProduct(w, q);
        return value >= 0;
    }

    /// <summary>The nearest double, or −1 where 64 bits of the power cannot tell which way to round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double FromProduct(ulong w, int q)
    {
        if (w == 0 || q is < LeastPower or > MostPower)
            return -1;
        (ulong top, int shift) = Powers[q - LeastPower];
        int zeros = BitOperations.LeadingZeroCount(w);

        // The upper half of the true product is this or one more. It has 63 or 64 bits, of which a double keeps 53.
        ulong upper = Math.BigMul(w << zeros, top, out _);
        int dropped = 10 + (int)(upper >> 63);
        ulong half = 1UL << (dropped - 1),
            rest = upper & (2 * half - 1);
        if (rest == half || rest == half - 1)
            return -1;

        // The kept bits' leading 1 falls into the exponent's field, as does any carry from rounding up.
        long kept = (long)(upper >> dropped) + (rest > half ? 1 : 0);
        long exponent = 64 + dropped + shift - zeros;
        return BitConverter.Int64BitsToDouble(((exponent + 1_074) << 52) + kept);
    }

    private static (ulong Top, int Shift) Leading(int q)
    {
        // Scaled so that even the least power keeps more than 64 bits.
        const int Scale = 1_100;
        BigInteger scaled = q >= 0 ? BigInteger.Pow(10, q) << Scale : (BigInteger.One << Scale) / BigInteger.Pow(10, -q);
        int surplus = (int)scaled.GetBitLength() - 64;
        return ((ulong)(scaled >> surplus), surplus - Scale);
    }
}
