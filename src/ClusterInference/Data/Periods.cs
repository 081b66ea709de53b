using System.Globalization;
using System.Numerics;

namespace ClusterInference.Data;

/// <summary>
/// Counts dates, held as days since 1970, in periods, so that one period after 1 January 2001 in a yearly panel is 1 January 2002.
/// </summary>
internal static class Periods
{
    public const long SecondsInADay = 86_400;

    private static readonly (long Size, string Name)[] MonthUnits = [(12, "year"), (3, "quarter"), (1, "month")];
    private static readonly (long Size, string Name)[] SecondUnits =
    [
        (7 * SecondsInADay, "week"),
        (SecondsInADay, "day"),
        (3_600, "hour"),
        (60, "minute"),
        (1, "second"),
    ];

    /// <summary>Whether four digits in a code or a short text can be taken for a year.</summary>
    public static bool IsPlausibleYear(double year) => year is >= 1000 and < 3000;

    /// <summary>The days since 1970 of a date, with a time of day; NaN if the calendar has no such date.</summary>
    public static double Days(double year, double month, double day, TimeSpan time = default) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? (new DateTime((int)year, (int)month, (int)day) - DateTime.UnixEpoch + time).TotalDays
            : double.NaN;

    /// <summary>
    /// Periods at the frequency of some of the dates. Those that share a day of the month, or all end a month, are counted in months;
    /// any others in seconds. The period is the greatest common divisor of those counts. A date off that grid falls between periods.
    /// </summary>
    /// <param name="days">The dates to count.</param>
    /// <param name="basis">The dates that set the frequency.</param>
    public static (double[] Counts, string Length) AtOwnFrequency(double[] days, double[] basis)
    {
        DateTime[] dates = [.. basis.Where(double.IsFinite).Distinct().Order().DefaultIfEmpty().Select(ToDate)];
        DateTime first = dates[0];
        bool SharesDay(DateTime date) => date.TimeOfDay == first.TimeOfDay && date.Day == first.Day;
        bool EndsMonth(DateTime date) => date.TimeOfDay == first.TimeOfDay && date.Day == DateTime.DaysInMonth(date.Year, date.Month);
        bool sameDay = dates.All(SharesDay);
        Func<DateTime, bool>? onGrid =
            sameDay ? SharesDay
            : dates.All(EndsMonth) ? EndsMonth
            : null;
        long Elapsed(DateTime date) => onGrid is null ? (date - first).Ticks / TimeSpan.TicksPerSecond : MonthOf(date) - MonthOf(first);
        long step = Math.Max(
            1,
            (long)dates.Aggregate(BigInteger.Zero, (gcd, date) => BigInteger.GreatestCommonDivisor(gcd, Elapsed(date)))
        );

        // A date off the grid gets a fraction of a month, which keeps it in order and apart from the others.
        double DayOf(DateTime date) => date.Day + date.TimeOfDay.TotalDays;
        double OffGrid(DateTime date) => onGrid?.Invoke(date) == false ? (DayOf(date) - (sameDay ? DayOf(first) : 32)) / 64 : 0;
        double Count(DateTime date) => (Elapsed(date) + OffGrid(date)) / step;
        return (Each(days, Count), Describe(step, onGrid is not null));
    }

    /// <summary>The number of the calendar day, week, month, quarter or year that holds each date.</summary>
    public static double[] OnCalendar(double[] days, TimeStep step) =>
        // Day 0 of DateTime is a Monday.
        Each(days, date => step.Months > 0 ? MonthOf(date) / step.Months : date.Ticks / TimeSpan.TicksPerDay / step.Days);

    /// <summary>Some months, or some seconds, in the largest unit that divides them.</summary>
    public static string Describe(long count, bool months)
    {
        (long size, string name) = (months ? MonthUnits : SecondUnits).First(unit => count % unit.Size == 0);
        return FormattableString.Invariant($"{count / size} {name}{(count == size ? "" : "s")}");
    }

    public static string Print(double days) =>
        ToDate(days).ToString(days % 1 == 0 ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private static double[] Each(double[] days, Func<DateTime, double> count) =>
        Array.ConvertAll(days, day => double.IsFinite(day) ? count(ToDate(day)) : day);

    private static long MonthOf(DateTime date) => date.Year * 12L + date.Month - 1;

    private static DateTime ToDate(double days) =>
        new(
            Math.Clamp(
                DateTime.UnixEpoch.Ticks + (long)Math.Round(days * SecondsInADay) * TimeSpan.TicksPerSecond,
                0,
                DateTime.MaxValue.Ticks
            )
        );
}
