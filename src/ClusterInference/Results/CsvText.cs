using System.Globalization;

namespace ClusterInference.Results;

/// <summary>Keeps text from becoming anything else in a CSV file.</summary>
internal static class CsvText
{
    /// <summary>A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe in front makes it text.</summary>
    public static string Defused(string text)
    {
        if (text.AsSpan().TrimStart() is not ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..])
            return text;
        bool isNumber =
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number);
        return isNumber ? text : "'" + text;
    }

    public static string Quoted(string text) => "\"" + text.Replace("\"", "\"\"", StringComparison.Ordinal) + "\"";
}
