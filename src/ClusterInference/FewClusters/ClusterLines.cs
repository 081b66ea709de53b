using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.FewClusters;

/// <summary>
/// Each cluster's evidence against a value θ, as the line level − θ · slope. In the Wald form the levels are the estimates and
/// the slopes 1; in the Anderson–Rubin form they are the reduced forms and first stages.
/// </summary>
internal sealed class ClusterLines
{
    // First stages that add up to less than this share of their sizes cancel.
    private const double Cancelled = 1e-12;

    // The share of its terms' size that rounding may leave in a sum over the clusters.
    private const double RoundingShare = 1e-14;

    /// <param name="levels">The levels.</param>
    /// <param name="slopes">The first stages, or null for the Wald form.</param>
    /// <param name="magnitude">The size of the numbers from which the levels were computed, if larger than they are.</param>
    public ClusterLines(double[] levels, double[]? slopes, double magnitude = 0)
    {
        IsWald = slopes is null;
        slopes ??= Vectors.Filled(levels.Length, 1);
        double total = slopes.Sum(),
            sign = Math.Sign(total),
            root = levels.Sum() / total;
        if (Math.Abs(total) <= Cancelled * slopes.Sum(Math.Abs) || !double.IsFinite(root))
            throw Guard.Invalid(
                $"The clusters' first stages add up to zero, so they define no estimate. Use an instrument that moves the regressor."
            );
        (Root, Magnitude) = (root, Math.Max(magnitude, levels.Sum(Math.Abs) + Math.Abs(root) * slopes.Sum(Math.Abs)));

        // Sorting makes sums, and sampled sign changes, the same however the clusters are labelled.
        (double Gap, double Slope)[] lines =
        [
            .. levels
                .Zip(slopes, (level, slope) => (Gap: sign * (level - root * slope), Slope: sign * slope))
                .OrderBy(line => line.Slope)
                .ThenBy(line => Math.Abs(line.Gap)),
        ];
        (Gaps, Slopes) = ([.. lines.Select(line => line.Gap)], [.. lines.Select(line => line.Slope)]);
    }

    public bool IsWald { get; }

    public int Count => Gaps.Length;

    /// <summary>The θ at which the lines add up to zero: the estimate.</summary>
    public double Root { get; }

    /// <summary>The lines at the root, signed so that the slopes add up to a positive number.</summary>
    public double[] Gaps { get; }

    public double[] Slopes { get; }

    /// <summary>The size of the numbers that the gaps were subtracted from, against which rounding is judged.</summary>
    public double Magnitude { get; }

    /// <summary>A sum of gaps within this of zero is zero.</summary>
    public double Rounding => RoundingShare * Magnitude;

    /// <summary>Whether every cluster gives the same estimate, to rounding.</summary>
    public bool IsDegenerate => Gaps.Sum(Math.Abs) <= Rounding;
}
