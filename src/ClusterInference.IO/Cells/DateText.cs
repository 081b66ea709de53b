using System.Globalization;

namespace ClusterInference.IO.Cells;

/// <summary>A text split as a date: three parts, whose order may be open, and a time of day.</summary>
/// <param name="Parts">The numbers as written; a month's name is its number.</param>
/// <param name="Digits">How many digits each part has.</param>
/// <param name="Order">The order, where a leading year or a month's name fixes it.</param>
/// <param name="Time">The time since midnight, in UTC if the text gives an offset.</param>
internal sealed record DateText(int[] Parts, int[] Digits, DateOrder? Order, TimeSpan Time)
{
    private static readonly string[] TimeFormats = Array.ConvertAll(
        ["H:mmK", "H:mm:ss.FFFFFFFK", "H:mm:ss.FFFFFFF K", "H:mm:sszz", "h:mm tt", "h:mm:ss tt"],
        time => "yyyy-MM-dd " + time
    );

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
        DateOrder? order =
            digits[0] == 4 ? DateOrder.YearMonthDay
            : named == 0 ? DateOrder.MonthDayYear
            : named == 1 ? DateOrder.DayMonthYear
            : null;
        return TimeOfDay(text[at..]) is { } time ? new DateText(parts, digits, order, time) : null;
    }

    /// <summary>Days since 1970, or NaN if there is no such date in that order.</summary>
    public double Days(DateOrder assumed)
    {
        (int y, int m, int d) = (Order ?? assumed) switch
        {
            DateOrder.DayMonthYear => (2, 1, 0),
            DateOrder.MonthDayYear => (2, 0, 1),
            _ => (0, 1, 2),
        };
        int year =
            Digits[y] == 4 ? Parts[y]
            : Digits[y] == 2 ? Parts[y] + (Parts[y] < 50 ? 2000 : 1900)
            : 0;
        return
            year < 1
            || Digits[m] == 4
            || Digits[d] == 4
            || Parts[m] is < 1 or > 12
            || Parts[d] < 1
            || Parts[d] > DateTime.DaysInMonth(year, Parts[m])
            ? double.NaN
            : (new DateTime(year, Parts[m], Parts[d]) - DateTime.UnixEpoch + Time).TotalDays;
    }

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
}
