using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterInference.Data;

/// <summary>Reads months, quarters and days that are written as text or packed into numbers. Each gives its first day, in days since 1970.</summary>
internal static partial class DateCodes
{
    // How far a decimal code such as 2019.3 may be from its digits after storage in single precision.
    private const double StorageError = 2e-4;

    /// <summary>The ways of packing a date into a number that cannot be counted by subtraction, each with the step that it implies.</summary>
    public static IReadOnlyList<(string Example, TimeStep Step, Func<double, double> Read)> Packings { get; } =
    [
        ("20190930", TimeStep.Day, code =>
            code % 1 == 0 ? Days(Math.Floor(code / 10_000), Math.Floor(code / 100) % 100, code % 100) : double.NaN
        ),
        ("201909", TimeStep.Month, code => code % 1 == 0 ? Days(Math.Floor(code / 100), code % 100) : double.NaN),
        ("20193", TimeStep.Quarter, code => code % 1 == 0 ? Days(Math.Floor(code / 10), 3 * (code % 10) - 2) : double.NaN),
        ("201903", TimeStep.Quarter, code => code % 1 == 0 ? Days(Math.Floor(code / 100), 3 * (code % 100) - 2) : double.NaN),
        ("2019.09", TimeStep.Month, code => Days(Math.Floor(code), Decimals(code, 100))),
        ("2019.3", TimeStep.Quarter, code => Days(Math.Floor(code), 3 * Decimals(code, 10) - 2)),
    ];

    /// <summary>A year with a fraction, such as 2019.75 for October; NaN unless that is the start of a month, to a tenth of one.</summary>
    public static double FromFraction(double year) =>
        Math.Round(12 * year) is var months && Math.Abs(12 * year - months) < 0.1
            ? Days(Math.Floor(months / 12), months % 12 + 1)
            : double.NaN;

    /// <summary>Text such as 2000-09, 2000m9, Sep 2000, 2000Q3, Q3 2000 or 2000H2; NaN for any other.</summary>
    public static double FromText(string text)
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
            ({ Length: >= 3 }, false) => 1
                + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, name =>
                    name.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                ),
            _ => 0,
        };
        return Days(Number("year"), month);
    }

    /// <summary>Text such as 2001-02 or 2001/02 whose second part is the next year; NaN for any other.</summary>
    public static double FromFiscalYear(string text) =>
        text is [_, _, _, _, '-' or '/', _, _]
        && int.TryParse(text.AsSpan(0, 4), NumberStyles.None, CultureInfo.InvariantCulture, out int year)
        && int.TryParse(text.AsSpan(5), NumberStyles.None, CultureInfo.InvariantCulture, out int next)
        && next == (year + 1) % 100
            ? Days(year, 1)
            : double.NaN;

    private static double Decimals(double code, int scale) =>
        Math.Round(code % 1 * scale) is var digits && Math.Abs(code % 1 - digits / scale) < StorageError ? digits : double.NaN;

    private static double Days(double year, double month, double day = 1) =>
        year is >= 1000 and < 3000 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? (new DateTime((int)year, (int)month, (int)day) - DateTime.UnixEpoch).TotalDays
            : double.NaN;

    [GeneratedRegex(@"^\s*(?<year>[0-9]{4})(?=[^0-9.])[-/ :_]?(?<word>[A-Za-z]*)(?<number>[0-9]{1,2})?\s*$")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^\s*(?<word>[A-Za-z]*)(?:(?<number>[0-9]{1,2})[-/ ]|[-/ ]?)(?<year>[0-9]{4})\s*$")]
    private static partial Regex YearLast();
}
