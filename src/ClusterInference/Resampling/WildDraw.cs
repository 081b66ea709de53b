using System.Runtime.CompilerServices;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Resampling;

/// <summary>
/// One wild bootstrap sample at every null value at once. Where the data's own t statistic is t, the sample's is
/// (Level + Slope · t) / √(Constant + 2 · Cross · t + Square · t²).
/// </summary>
internal readonly record struct WildDraw(double Level, double Slope, double Constant, double Cross, double Square)
{
    // A root nearer to zero than this many standard errors is the double root at zero, split by rounding.
    private const double NearZero = 1e-12;

    // A sample that ties the data within rounding counts as at least as extreme.
    private const double Tie = 1e-10;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAsExtreme(double t, Alternative alternative)
    {
        double spread = Math.Sqrt(Math.Max(0, Constant + t * (2 * Cross + t * Square)));
        return StudentTest.Oriented(Level + Slope * t, alternative) >= (StudentTest.Oriented(t, alternative) - Tie * Math.Abs(t)) * spread;
    }

    /// <summary>Adds the values of t at which the sample is as extreme. Their ends are roots of a quartic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cover(Coverage coverage, Alternative alternative)
    {
        // (Level + Slope · t)² − t² · (Constant + 2 · Cross · t + Square · t²), with the tie allowed for.
        const double Shrink = 1 - 2 * Tie;
        Span<double> roots = stackalloc double[4];
        int count = Polynomials.SignChanges(
            [Level * Level, 2 * Level * Slope, Slope * Slope - Shrink * Constant, -2 * Shrink * Cross, -Shrink * Square],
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
            bool inside = IsAsExtreme(Coverage.Inside(low, high), alternative);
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
