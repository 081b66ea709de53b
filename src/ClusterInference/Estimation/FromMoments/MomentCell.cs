using ClusterInference.Numerics;

namespace ClusterInference.Estimation.FromMoments;

/// <summary>The moments of p variables over some rows of one cluster. They cover one level of any absorbed effect, or several whole ones.</summary>
/// <param name="Count">The rows.</param>
/// <param name="Weight">Their total weight.</param>
/// <param name="Means">The weighted means.</param>
/// <param name="Within">The p × p weighted cross-products about each level's own means.</param>
/// <param name="Magnitudes">The sums of squares from which those means were taken off, against which rounding is judged.</param>
internal sealed record MomentCell(long Count, double Weight, double[] Means, double[][] Within, double[] Magnitudes)
{
    /// <summary>Sums of squares carry about fifteen digits. With less than this share of one left, a result may keep fewer than seven.</summary>
    public const double LeastShare = 1e-8;

    // Adding n numbers can lose this share of the sum n times over, and centring and factoring lose about as much as a thousand do.
    private const double Rounding = 1.1e-16,
        FixedLoss = 1_000;

    public long Levels { get; init; } = 1;

    /// <summary>The levels that have one row.</summary>
    public long Singletons { get; init; } = Count == 1 ? 1 : 0;

    /// <summary>Each variable's weighted sum of squares between the levels' means.</summary>
    public double[] Between { get; init; } = new double[Means.Length];

    /// <summary>The share of a magnitude that may be rounding.</summary>
    public double Noise => Rounding * (FixedLoss + Count);

    /// <summary>Rows of one level. The scatter of the parts' means joins the cross-products (Chan, Golub and LeVeque).</summary>
    public static MomentCell OfSameLevel(MomentCell[] parts)
    {
        if (parts is [var only])
            return only;
        MomentCell whole = OfDistinctLevels(parts);
        foreach (MomentCell part in parts)
        {
            double[] gap = Vectors.Difference(part.Means, whole.Means);
            for (int j = 0; j < gap.Length; j++)
                Vectors.AddScaled(whole.Within[j], part.Weight * gap[j], gap);
        }

        return new MomentCell(whole.Count, whole.Weight, whole.Means, whole.Within, Vectors.Sum(whole.Magnitudes, whole.Between));
    }

    /// <summary>Different levels. That scatter stays between them.</summary>
    public static MomentCell OfDistinctLevels(MomentCell[] parts)
    {
        if (parts is [var only])
            return only;
        int width = parts[0].Means.Length;
        double weight = parts.Sum(part => part.Weight);
        double[] Total(Func<MomentCell, double[]> of) =>
            Vectors.Combine(Array.ConvertAll(parts, part => of(part)), Vectors.Filled(parts.Length, 1), width);

        // Measured from the first part, equal means stay exactly equal.
        double[] means = Vectors.Sum(
            parts[0].Means,
            Total(part => Vectors.Scaled(Vectors.Difference(part.Means, parts[0].Means), part.Weight / weight))
        );
        double[] Scatter(MomentCell part) =>
            [.. part.Means.Select((mean, j) => part.Between[j] + part.Weight * (mean - means[j]) * (mean - means[j]))];
        double[][] within = [.. Enumerable.Range(0, width).Select(j => Total(part => part.Within[j]))];
        return new MomentCell(parts.Sum(part => part.Count), weight, means, within, Total(part => part.Magnitudes))
        {
            Levels = parts.Sum(part => part.Levels),
            Singletons = parts.Sum(part => part.Singletons),
            Between = Total(Scatter),
        };
    }
}
