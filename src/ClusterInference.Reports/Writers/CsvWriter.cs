using System.Globalization;
using System.Text;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes one rectangular table: the same first columns always, then those that only some kinds of row have.</summary>
internal static class CsvWriter
{
    private const string Period = "timePeriod";

    private static readonly string[] Always =
    [
        "result",
        "label",
        "kind",
        "method",
        "coefficient",
        "estimate",
        "standardError",
        "statistic",
        "degreesOfFreedom",
        "pValue",
        "rawPValue",
        "confidenceLow",
        "confidenceHigh",
        "confidenceSet",
        "nullValue",
        "alternative",
        "alpha",
        "clusterCount",
        "observations",
        "droppedRows",
        "formula",
        "weights",
        "warnings",
        "notes",
    ];

    public static string Write(IReadOnlyList<Fields> rows, Func<Wording, string> spell)
    {
        // Every row has the key of the period, which must not push a column into the tables that count no time.
        IEnumerable<string> keys = rows.SelectMany(row => row.Keys).Where(key => key != Period);
        string[] columns = [.. Always.Union(keys), .. rows.Any(row => row.GetValueOrDefault(Period) is not null) ? [Period] : (string[])[]];
        object? Worded(object? value) =>
            value is IEnumerable<InferenceWarning> warnings ? string.Join(' ', warnings.Select(warning => spell(warning.Wording))) : value;
        StringBuilder csv = new StringBuilder().AppendJoin(',', columns).Append('\n');
        foreach (Fields row in rows)
            csv.AppendJoin(',', columns.Select(column => Field(Worded(row.GetValueOrDefault(column))))).Append('\n');
        return csv.ToString();
    }

    private static string Field(object? value) =>
        value switch
        {
            null or double.NaN => "",
            string text => Text(text),
            Enum choice => Fields.Name(choice),
            ConfidenceSet set => Text(set.IsEmpty ? "empty" : string.Join(" U ", set.Intervals.Select(Piece))),
            IEnumerable<string> texts => Text(string.Join("; ", texts)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static string Piece(Interval piece) =>
        $"{(double.IsFinite(piece.Lower) ? '[' : '(')}{Field(piece.Lower)}, {Field(piece.Upper)}{(double.IsFinite(piece.Upper) ? ']' : ')')}";

    private static string Text(string raw)
    {
        string text = CsvText.Defused(PlainText.Clean(raw));
        return text.AsSpan().ContainsAny(",;\"") || text != text.Trim() ? CsvText.Quoted(text) : text;
    }
}
