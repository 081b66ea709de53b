namespace ClusterInference.Results;

/// <summary>One piece of a <see cref="ConfidenceSet"/>, ends included.</summary>
/// <param name="Lower">The lower end, or negative infinity.</param>
/// <param name="Upper">The upper end, or positive infinity.</param>
public readonly record struct Interval(double Lower, double Upper)
{
    /// <summary>Whether a value lies between the ends.</summary>
    /// <param name="value">The value.</param>
    public bool Contains(double value) => Lower <= value && value <= Upper;

    /// <summary>The interval as <c>[lower, upper]</c>, with a round bracket at an infinite end, in any culture.</summary>
    public override string ToString() =>
        (double.IsInfinity(Lower) ? "(" : "[")
        + Format.Number(Lower)
        + ", "
        + Format.Number(Upper)
        + (double.IsInfinity(Upper) ? ")" : "]");
}
