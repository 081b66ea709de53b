using MathNet.Numerics;

namespace ClusterInference.Numerics;

/// <summary>Upper tail probabilities, computed directly so that tiny p-values keep their digits, and their inverses.</summary>
internal static class Tails
{
    // The search for a quantile ends here, where a t statistic's square still fits in a double.
    private const double LargestQuantile = 1e150;

    /// <summary>P(T ≥ t). Infinite degrees of freedom give the normal.</summary>
    public static double StudentT(double t, double degrees)
    {
        double half = double.IsPositiveInfinity(degrees)
            ? 0.5 * SpecialFunctions.Erfc(Math.Abs(t) / Constants.Sqrt2)
            : 0.5 * F(t * t, 1, degrees);
        return t >= 0 ? half : 1 - half;
    }

    /// <summary>P(F ≥ f). An infinite denominator gives chi-squared over its degrees of freedom.</summary>
    public static double F(double f, double numerator, double denominator)
    {
        if (f <= 0)
            return 1;
        if (double.IsPositiveInfinity(f))
            return 0;
        double scaled = numerator * f;
        if (double.IsPositiveInfinity(denominator))
            return SpecialFunctions.GammaUpperRegularized(numerator / 2, scaled / 2);

        // Near zero the direct argument rounds to 1, while the tail is large enough to subtract safely.
        return f < 0.5
            ? 1 - SpecialFunctions.BetaRegularized(numerator / 2, denominator / 2, scaled / (denominator + scaled))
            : SpecialFunctions.BetaRegularized(denominator / 2, numerator / 2, denominator / (denominator + scaled));
    }

    /// <summary>The t with P(T ≥ t) = tail.</summary>
    public static double StudentTCritical(double tail, double degrees) =>
        tail switch
        {
            0.5 => 0,
            > 0.5 => -StudentTCritical(1 - tail, degrees),
            _ => Invert(t => StudentT(t, degrees), tail),
        };

    /// <summary>The f with P(F ≥ f) = tail.</summary>
    public static double FCritical(double tail, double numerator, double denominator) => Invert(f => F(f, numerator, denominator), tail);

    // MathNet's quantiles throw far in the tails. Bisecting the bit pattern always ends, on the least x with tail(x) ≤ target.
    private static double Invert(Func<double, double> tail, double target)
    {
        if (target <= 0)
            return double.PositiveInfinity;
        long low = 0,
            high = BitConverter.DoubleToInt64Bits(LargestQuantile);
        while (high - low > 1)
        {
            long middle = low + (high - low) / 2;
            if (tail(BitConverter.Int64BitsToDouble(middle)) <= target)
                high = middle;
            else
                low = middle;
        }

        return BitConverter.Int64BitsToDouble(high);
    }
}
