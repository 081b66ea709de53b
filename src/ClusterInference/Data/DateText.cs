using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterInference.Data;

/// <summary>
/// Reads dates that are written as text, as days since 1970. A month, a quarter or a fiscal year is read at once. A whole date is split
/// first, into three parts and a time of day, because only the rest of its column may tell the parts' order.
/// </summary>
/// <param name="Parts">The numbers as written; a month's name is its number.</param>
/// <param name="Digits">How many digits each part has.</param>
/// <param name="Order">The order, where a leading year or a month's name fixes it.</param>
/// <param name="Time">The time since midnight, in UTC if the text gives an offset.</param>
internal sealed partial record DateText(int[] Parts, int[] Digits, DateText.PartOrder? Order, TimeSpan Time)
{
    private static readonly string[] TimeFormats = Array.ConvertAll(
        ["H:mmK", "H:mm:ss.FFFFFFFK", "H:mm:ss.FFFFFFF K", "H:mm:sszz", "h:mm tt", "h:mm:ss tt"],
        time => "yyyy-MM-dd " + time
    );

    /// <summary>The first day of text such as 2000-09, 2000m9, Sep 2000, 2000Q3, Q3 2000 or 2000H2; NaN for any other.</summary>
    public static double FromPeriod(string text)
    {
        if (YearFirst().Match(text) is not { Success: true } match && !(match = YearLast().Match(text)).Success)
            return double.NaN;
        int Number(string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        string word = match.Groups["word"].Value.ToUpperInvariant();
        int month = (word, match.Groups["number"].Success) switch
        {
            ("" or "M", true) => Number("number"),
            ("Q", true) => 3 * Number("number") - 2,
            ("H" or "S", true) => 6 * Number("number") - 5,
            (_, false) => Month(word),
            _ => 0,
        };
        return FirstDay(Number("year"), month);
    }

    /// <summary>The first day of text such as 2001-02 or 2001/02 whose second part is the next year; NaN for any other.</summary>
    public static double FromFiscalYear(string text) =>
        text is [_, _, _, _, '-' or '/', _, _]
        && int.TryParse(text.AsSpan(0, 4), NumberStyles.None, CultureInfo.InvariantCulture, out int year)
        && int.TryParse(text.AsSpan(5), NumberStyles.None, CultureInfo.InvariantCulture, out int next)
        && next == (year + 1) % 100
            ? FirstDay(year, 1)
            : double.NaN;

    /// <summary>Null unless the text has the shape of a date.</summary>
    public static DateText? Split(string text)
    {
        if (text.Length is < 6 or > 60)
            return null;
        int[] parts = new int[3],
            digits = new int[3];
        int at = 0,
            named = -1;
        for (int part = 0; part < 3; part++)
        {
            int start = at;
            bool number = at < text.Length && char.IsAsciiDigit(text[at]);
            while (at < text.Length && (number ? char.IsAsciiDigit(text[at]) : char.IsAsciiLetter(text[at])))
                at++;
            if (number && at - start is 1 or 2 or 4)
                (parts[part], digits[part]) = (int.Parse(text.AsSpan(start..at), CultureInfo.InvariantCulture), at - start);
            else if (!number && named < 0 && part < 2 && Month(text[start..at]) is > 0 and int month)
                (parts[part], named) = (month, part);
            else
                return null;
            while (part < 2 && at < text.Length && text[at] is '-' or '/' or '.' or ' ' or ',')
                at++;
        }

        // Without a month's name, spaces and commas make a list of numbers, and 1.2.10 is a section or a version.
        ReadOnlySpan<char> date = text.AsSpan(0, at);
        if (
            named < 0
            && ((date.ContainsAny(' ', ',') && !date.Contains(". ", StringComparison.Ordinal)) || (date.Contains('.') && digits.Sum() < 6))
        )
            return null;
        PartOrder? order =
            digits[0] == 4 ? PartOrder.YearMonthDay
            : named == 0 ? PartOrder.MonthDayYear
            : named == 1 ? PartOrder.DayMonthYear
            : null;
        return TimeOfDay(text[at..]) is { } time ? new DateText(parts, digits, order, time) : null;
    }

    /// <summary>Days since 1970, or NaN if there is no such date in that order.</summary>
    public double Days(PartOrder assumed)
    {
        (int y, int m, int d) = Order ?? assumed;
        int year =
            Digits[y] == 4 ? Parts[y]
            : Digits[y] == 2 ? Parts[y] + (Parts[y] < 50 ? 2000 : 1900)
            : 0;
        return Digits[m] == 4 || Digits[d] == 4 ? double.NaN : Periods.Days(year, Parts[m], Parts[d], Time);
    }

    private static double FirstDay(int year, int month) => Periods.IsPlausibleYear(year) ? Periods.Days(year, month, 1) : double.NaN;

    private static int Month(string word) =>
        word.Length < 3
            ? 0
            : 1
                + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, name =>
                    name.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                );

    private static TimeSpan? TimeOfDay(string text)
    {
        if (text.Length == 0)
            return TimeSpan.Zero;

        // Any fixed day will do; without one the parser would consult today's date.
        return
            text[0] is ' ' or 'T'
            && DateTimeOffset.TryParseExact(
                "1970-01-01 " + text[1..].Replace(" UTC", "Z", StringComparison.Ordinal).TrimStart(),
                TimeFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out DateTimeOffset moment
            )
            ? moment - DateTimeOffset.UnixEpoch
            : null;
    }

    [GeneratedRegex(@"^\s*(?<year>[0-9]{4})(?=[^0-9.])[-/ :_]?(?<word>[A-Za-z]*)(?<number>[0-9]{1,2})?\s*$")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^\s*(?<word>[A-Za-z]*)(?:(?<number>[0-9]{1,2})[-/ ]|[-/ ]?)(?<year>[0-9]{4})\s*$")]
    private static partial Regex YearLast();

    /// <summary>Which of the three parts holds the year, the month and the day.</summary>
    internal readonly record struct PartOrder(int Year, int Month, int Day)
    {
        public static PartOrder YearMonthDay => new(0, 1, 2);

        public static PartOrder DayMonthYear => new(2, 1, 0);

        public static PartOrder MonthDayYear => new(2, 0, 1);
    }
}
