using System.Globalization;
using ClusterInference.Guards;

namespace ClusterInference.Data;

/// <summary>
/// The length of one period in a time column, for <see cref="Dataset.WithTimeStep"/>. A calendar step counts dates by the day, week,
/// month, quarter or year that holds them. It also reads numbers such as 20190930, 201909, 20193, 2019.3 and 2019.75 as dates.
/// </summary>
public sealed record TimeStep
{
    private TimeStep(double length, int months, int days) => (Length, Months, Days) = (length, months, days);

    /// <summary>One calendar day.</summary>
    public static TimeStep Day { get; } = new(0, 0, 1);

    /// <summary>One week, from Monday.</summary>
    public static TimeStep Week { get; } = new(0, 0, 7);

    /// <summary>One calendar month.</summary>
    public static TimeStep Month { get; } = new(0, 1, 0);

    /// <summary>One calendar quarter.</summary>
    public static TimeStep Quarter { get; } = new(0, 3, 0);

    /// <summary>One calendar year.</summary>
    public static TimeStep Year { get; } = new(0, 12, 0);

    // Exactly one of these three is above zero.
    internal double Length { get; }

    internal int Months { get; }

    internal int Days { get; }

    /// <summary>A calendar step's name, such as <c>month</c>.</summary>
    internal string Unit => ToString().Split(' ')[^1];

    /// <summary>A step in a column of numbers, such as 5 for every fifth year or 0.25 for quarters written as 2019.75.</summary>
    /// <param name="length">The difference between one period's value and the next one's.</param>
    public static TimeStep Of(double length)
    {
        Guard.Positive(length, "The time step");
        return new(length, 0, 0);
    }

    /// <summary>The length in words, such as <c>1 quarter</c> or <c>0.25</c>.</summary>
    public override string ToString() =>
        Length > 0
            ? Length.ToString(CultureInfo.InvariantCulture)
            : Periods.Describe(Months > 0 ? Months : Days * Periods.SecondsInADay, Months > 0);
}
