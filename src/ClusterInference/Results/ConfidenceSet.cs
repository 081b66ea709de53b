using ClusterInference.Guards;

namespace ClusterInference.Results;

/// <summary>
/// The null values that a test does not reject: a union of disjoint intervals in increasing order. It can be empty, unbounded
/// or in several pieces. A p-value is at most the level exactly when the null value is outside the set, rounding at the ends aside.
/// </summary>
[TypeFormatterSource]
public sealed class ConfidenceSet : IEquatable<ConfidenceSet>
{
    /// <summary>Creates the union of some intervals, merging those that touch.</summary>
    /// <param name="intervals">The pieces, in any order.</param>
    public ConfidenceSet(params IEnumerable<Interval> intervals)
    {
        ArgumentNullException.ThrowIfNull(intervals);
        var merged = new List<Interval>();
        foreach (Interval piece in intervals.OrderBy(piece => piece.Lower))
        {
            if (!(piece.Lower <= piece.Upper))
                throw Guard.Invalid($"The interval from {piece.Lower} to {piece.Upper} is not valid. Give the lower end first.");
            if (merged.Count > 0 && piece.Lower <= merged[^1].Upper)
                merged[^1] = merged[^1] with { Upper = Math.Max(merged[^1].Upper, piece.Upper) };
            else
                merged.Add(piece);
        }

        Intervals = merged.AsReadOnly();
    }

    /// <summary>The set of a test that rejects every value.</summary>
    public static ConfidenceSet Empty { get; } = new();

    /// <summary>The set of a test that rejects no value.</summary>
    public static ConfidenceSet WholeLine { get; } = Between(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The pieces, disjoint and in increasing order.</summary>
    public IReadOnlyList<Interval> Intervals { get; }

    /// <summary>Whether every value is rejected.</summary>
    public bool IsEmpty => Intervals.Count == 0;

    /// <summary>Whether no value is rejected.</summary>
    public bool IsWholeLine => Equals(WholeLine);

    /// <summary>Whether no piece has an infinite end.</summary>
    public bool IsBounded => IsEmpty || (double.IsFinite(Lower) && double.IsFinite(Upper));

    /// <summary>The lowest end of any piece. A set in several pieces has gaps above it.</summary>
    /// <exception cref="InvalidOperationException">The set is empty.</exception>
    public double Lower => IsEmpty ? throw NoEnds() : Intervals[0].Lower;

    /// <summary>The highest end of any piece. A set in several pieces has gaps below it.</summary>
    /// <exception cref="InvalidOperationException">The set is empty.</exception>
    public double Upper => IsEmpty ? throw NoEnds() : Intervals[^1].Upper;

    /// <summary>Whether the test accepts a null value.</summary>
    /// <param name="value">The null value.</param>
    public bool Contains(double value) => Intervals.Any(piece => piece.Contains(value));

    /// <inheritdoc/>
    public bool Equals(ConfidenceSet? other) => other is not null && Intervals.SequenceEqual(other.Intervals);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ConfidenceSet);

    /// <inheritdoc/>
    public override int GetHashCode() => Intervals.Aggregate(0, HashCode.Combine);

    /// <summary>The pieces joined by <c>U</c>, or <c>empty</c>, in any culture.</summary>
    public override string ToString() => IsEmpty ? "empty" : string.Join(" U ", Intervals);

    internal static ConfidenceSet Between(double lower, double upper) => new(new Interval(lower, upper));

    /// <summary>The interval, less the end that a one-sided test does not bound.</summary>
    internal static ConfidenceSet Between(double lower, double upper, Alternative alternative) =>
        Between(
            alternative == Alternative.Less ? double.NegativeInfinity : lower,
            alternative == Alternative.Greater ? double.PositiveInfinity : upper
        );

    private static InvalidOperationException NoEnds() => new("The confidence set is empty and has no ends. Check IsEmpty first.");
}
