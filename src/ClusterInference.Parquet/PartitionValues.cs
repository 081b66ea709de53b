using System.Globalization;
using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO;

/// <summary>Gives a type to the values in folder names such as <c>year=2020</c>, where the writer has left none.</summary>
internal static partial class PartitionValues
{
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    /// <summary>A piece with one row for each part.</summary>
    /// <param name="written">Each part's value; null if its path has none.</param>
    /// <param name="missing">The options' codes for a missing value.</param>
    /// <param name="asText">Whether the options ask for text.</param>
    public static ColumnPiece Read(IEnumerable<string?> written, MissingCodes missing, bool asText)
    {
        // Hive, Spark and Arrow write the first for a null, and older versions of DuckDB the second.
        Func<string?, string?> share = missing.SharedTexts();
        string?[] texts = [.. written.Select(text => text is "__HIVE_DEFAULT_PARTITION__" or "NULL" ? null : share(text))];
        var words = new ColumnPiece(ColumnKind.Text, null, texts);
        if (asText)
            return words;
        if (All(texts, Date) is { } days)
            return new ColumnPiece(ColumnKind.Date, days, null);
        if (All(texts, Truth) is { } truths)
            return new ColumnPiece(ColumnKind.Number, truths, null);

        // Codes such as 1.1 and 1.10 are two folders, and must stay two values.
        if (All(texts, Number) is not { } numbers || numbers.Zip(texts).Distinct().CountBy(pair => pair.First).Any(IsMerged))
            return words;
        missing.Blank(numbers);
        return new ColumnPiece(ColumnKind.Number, numbers, null);
    }

    private static bool IsMerged(KeyValuePair<double, int> spellings) => spellings.Value > 1 && !double.IsNaN(spellings.Key);

    private static double[]? All(string?[] texts, Func<string, double?> read)
    {
        double?[] values = Array.ConvertAll(texts, text => text is null ? double.NaN : read(text));
        return values.Contains(null) ? null : Array.ConvertAll(values, value => value.GetValueOrDefault());
    }

    private static double? Truth(string text) => bool.TryParse(text, out bool holds) ? (holds ? 1 : 0) : null;

    /// <summary>As in a text file, digits with a leading zero or from 2^53 up are an id.</summary>
    private static double? Number(string text) =>
        text is "NaN" or "nan" ? double.NaN
        : !PlainNumber().IsMatch(text) ? null
        : double.Parse(text, CultureInfo.InvariantCulture) is var number
        && (Math.Abs(number) < Column.FirstInexactWhole || text.AsSpan().ContainsAny(".eE"))
            ? number
        : null;

    private static double? Date(string text)
    {
        // Arrow writes nine decimals of a second, of which DateTime reads seven, and DuckDB writes an offset without its minutes.
        string moment = ShortOffset().Replace(PastTicks().Replace(text, ""), "$0:00");
        const DateTimeStyles InUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParseExact(moment, DateFormats, CultureInfo.InvariantCulture, InUtc, out DateTime date)
            ? (date - DateTime.UnixEpoch).TotalDays
            : null;
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex PlainNumber();

    [GeneratedRegex(@"(?<=\.[0-9]{7})[0-9]+")]
    private static partial Regex PastTicks();

    [GeneratedRegex(@"(?<=:[0-9.]+)[-+][0-9]{2}\z")]
    private static partial Regex ShortOffset();
}
