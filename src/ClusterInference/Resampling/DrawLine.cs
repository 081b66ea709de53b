using System.Runtime.CompilerServices;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// One resampled statistic at every null value at once. At the position t on the <see cref="ObservedLine"/>, the sample's is
/// (Level + Slope · t) / √(Constant + 2 · Cross · t + Square · t²).
/// </summary>
internal readonly record struct DrawLine(double Level, double Slope, double Constant, double Cross, double Square)
{
    // A root nearer to zero than this many standard errors is the double root at zero, split by rounding.
    private const double NearZero = 1e-12;

    // A sample that ties the data within rounding counts as at least as extreme.
    private const double Tie = 1e-10;

    // Both parts are in standard errors. A sum below this is a rounded zero, which must stay a tie with the data.
    private const double RoundedZero = ClusteredError.Negligible;

    /// <summary>The statistic (level + slope · t) / ‖fixedTerms + t · movingTerms‖.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static DrawLine Of(double level, double slope, ReadOnlySpan<double> fixedTerms, ReadOnlySpan<double> movingTerms)
    {
        static double Clean(double value, double floor) => Math.Abs(value) < floor ? 0 : value;
        double constant = Clean(Vectors.Dot(fixedTerms, fixedTerms), RoundedZero * RoundedZero);
        double square = Clean(Vectors.Dot(movingTerms, movingTerms), RoundedZero * RoundedZero);
        return new(
            Clean(level, RoundedZero),
            Clean(slope, RoundedZero),
            constant,
            square * constant == 0 ? 0 : Vectors.Dot(fixedTerms, movingTerms),
            square
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAsExtreme(double t, Alternative alternative, ObservedLine observed)
    {
        double spread = Math.Sqrt(Math.Max(0, Constant + t * (2 * Cross + t * Square)));
        return StudentTest.Oriented(Level + Slope * t, alternative) * observed.Spread(t)
            >= (StudentTest.Oriented(t, alternative) - Tie * Math.Abs(t)) * spread;
    }

    /// <summary>Adds the values of t at which the sample is as extreme. Their ends are roots of a quartic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cover(Coverage coverage, Alternative alternative, ObservedLine observed)
    {
        // (Level + Slope · t)² · (the data's squared spread) − t² · (Constant + 2 · Cross · t + Square · t²), with the tie allowed for.
        const double Shrink = 1 - 2 * Tie;
        Span<double> roots = stackalloc double[4];
        (double level, double mixed, double slope, double cross, double square) = (
            Level * Level,
            2 * Level * Slope,
            Slope * Slope,
            2 * observed.Cross,
            observed.Square
        );
        int count = Polynomials.SignChanges(
            [
                level,
                mixed + level * cross,
                slope + mixed * cross + level * square - Shrink * Constant,
                slope * cross + mixed * square - 2 * Shrink * Cross,
                slope * square - Shrink * Square,
            ],
            roots
        );

        // With a level of zero both sides vanish at t = 0, where the quartic touches zero without changing sign.
        if (Level == 0)
            count = WithZero(roots, count);
        double low = double.NegativeInfinity,
            opened = double.NaN;
        for (int at = 0; at <= count; at++)
        {
            double high = at < count ? roots[at] : double.PositiveInfinity;
            bool inside = IsAsExtreme(Coverage.Inside(low, high), alternative, observed);
            if (inside && double.IsNaN(opened))
                opened = low;
            if (!inside && !double.IsNaN(opened))
                coverage.Add(opened, low);
            (opened, low) = (inside ? opened : double.NaN, high);
        }

        if (!double.IsNaN(opened))
            coverage.Add(opened, double.PositiveInfinity);
    }

    private static int WithZero(Span<double> roots, int count)
    {
        int kept = 0;
        foreach (double root in roots[..count])
        {
            if (Math.Abs(root) > NearZero && kept < roots.Length - 1)
                roots[kept++] = root;
        }

        roots[kept++] = 0;
        roots[..kept].Sort();
        return kept;
    }
}
