using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>Order statistics in linear expected time, by Hoare's selection.</summary>
internal static class Selection
{
    /// <summary>The value of zero-based rank <paramref name="rank"/>. Reorders the values, which must hold no NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Smallest(Span<double> values, int rank)
    {
        // Pseudo-random pivots keep patterned input, such as subset sums, away from the quadratic case.
        uint state = 1;
        for (int low = 0, high = values.Length - 1; low < high; )
        {
            state = state * 1_664_525 + 1_013_904_223;
            double pivot = values[low + (int)((ulong)state * (ulong)(high - low + 1) >> 32)];
            int i = low,
                j = high;
            while (i <= j)
            {
                while (values[i] < pivot)
                    i++;
                while (values[j] > pivot)
                    j--;
                if (i > j)
                    break;
                (values[i], values[j]) = (values[j], values[i]);
                i++;
                j--;
            }

            if (j < rank)
                low = i;
            if (rank < i)
                high = j;
        }

        return values[rank];
    }

    /// <summary>The largest count with count / total ≤ level, decided by the same division that forms a p-value.</summary>
    public static int CountWithin(double level, int total)
    {
        int count = (int)Math.Min(total, Math.Floor(level * total) + 1);
        while (count > 0 && (double)count / total > level)
            count--;
        return count;
    }
}
