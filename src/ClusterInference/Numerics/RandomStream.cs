using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>
/// The xoshiro256++ generator (Blackman and Vigna), keyed by a seed and a stream number. It is ours because
/// <see cref="Random"/> does not promise the same sequence in every .NET version.
/// </summary>
internal sealed class RandomStream
{
    public const int DefaultSeed = 1;

    private ulong s0,
        s1,
        s2,
        s3;
    private double spare = double.NaN;

    public RandomStream(int seed, long stream = 0)
    {
        ulong state = (ulong)seed;
        state = SplitMix(ref state) ^ (ulong)stream;
        state = SplitMix(ref state);
        (s0, s1, s2, s3) = (SplitMix(ref state), SplitMix(ref state), SplitMix(ref state), SplitMix(ref state));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        ulong shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform on 0..count−1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextIndex(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextNormal()
    {
        if (!double.IsNaN(spare))
        {
            (double kept, spare) = (spare, double.NaN);
            return kept;
        }

        while (true)
        {
            double u = 2 * NextDouble() - 1,
                v = 2 * NextDouble() - 1,
                radius = u * u + v * v;
            if (radius is >= 1 or 0)
                continue;
            double scale = Math.Sqrt(-2 * Math.Log(radius) / radius);
            spare = v * scale;
            return u * scale;
        }
    }

    public double[] Normals(int count)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
            values[i] = NextNormal();
        return values;
    }

    private static ulong SplitMix(ref ulong state)
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
