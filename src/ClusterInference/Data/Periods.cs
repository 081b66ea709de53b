using System.Globalization;
using System.Numerics;

namespace ClusterInference.Data;

/// <summary>Counts dates at their own frequency, so that one period after 1 January 2001 in a yearly panel is 1 January 2002.</summary>
internal static class Periods
{
    /// <summary>
    /// Periods since the first date. Dates that share a day of the month, or all end a month, are counted in months; any others
    /// in seconds. The period is the greatest common divisor of those counts.
    /// </summary>
    public static double[] Count(double[] days)
    {
        double[] distinct = [.. days.Where(double.IsFinite).Distinct().Order()];
        DateTime[] dates = [.. distinct.Select(ToDate)];
        bool monthly =
            dates.All(date => date.TimeOfDay == dates[0].TimeOfDay)
            && (dates.All(date => date.Day == dates[0].Day) || dates.All(date => date.Day == DateTime.DaysInMonth(date.Year, date.Month)));
        long[] counts = [.. dates.Select(date => monthly ? date.Year * 12L + date.Month : date.Ticks / TimeSpan.TicksPerSecond)];
        double step = Math.Max(
            1,
            (double)counts.Aggregate(BigInteger.Zero, (gcd, count) => BigInteger.GreatestCommonDivisor(gcd, count - counts[0]))
        );
        return [.. days.Select(day => double.IsFinite(day) ? (counts[Array.BinarySearch(distinct, day)] - counts[0]) / step : day)];
    }

    public static string Print(double days) =>
        ToDate(days).ToString(days % 1 == 0 ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private static DateTime ToDate(double days) =>
        new(Math.Clamp(DateTime.UnixEpoch.Ticks + (long)Math.Round(days * 86_400) * TimeSpan.TicksPerSecond, 0, DateTime.MaxValue.Ticks));
}
