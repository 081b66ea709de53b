using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>Writes a journal table as plain text, with each column's estimates aligned on their decimal points.</summary>
internal static class SheetText
{
    private const int Gap = 3;

    public static string Write(Sheet sheet)
    {
        SheetRow[] estimates = [.. sheet.Estimates.SelectMany(rows => rows)],
            all = [sheet.Numbers, .. estimates, .. sheet.Foot];
        string[] Column(int at) =>
            [sheet.Numbers.Cells[at].Text, .. Aligned(estimates, at), .. sheet.Foot.Select(row => PlainText.Clean(row.Cells[at].Text))];
        string[][] columns = [.. Enumerable.Range(0, sheet.Width).Select(Column)];
        int[] widths = [.. columns.Select(column => column.Max(PlainText.Columns))];
        int Room(Sheet.Span span) => widths.Skip(span.First).Take(span.Count).Sum() + Gap * (span.Count - 1);
        foreach (Sheet.Span span in sheet.Spans.SelectMany(spans => spans))
        {
            for (int at = 0; Room(span) < PlainText.Columns(span.Text); at++)
                widths[span.First + at % span.Count]++;
        }

        int stub = all.Max(row => PlainText.Columns(row.Label));
        string Line(string label, IEnumerable<string> cells) =>
            string.Join(new string(' ', Gap), cells.Prepend(PlainText.Clean(label) + new string(' ', stub - PlainText.Columns(label))))
                .TrimEnd();
        string[] rows = [.. all.Select((row, at) => Line(row.Label, columns.Select((column, j) => Centered(column[at], widths[j]))))];
        string rule = new('-', stub + widths.Sum() + Gap * widths.Length);
        IEnumerable<string> paragraphs = sheet.Below.Select(paragraph => $"{paragraph.Lead} {paragraph.Text}");
        string[] lines =
        [
            .. sheet.Title is null ? [] : new[] { PlainText.Clean(sheet.Title) },
            rule,
            .. sheet.Spans.Select(spans => Line("", spans.Select(span => Centered(PlainText.Clean(span.Text), Room(span))))),
            rows[0],
            rule,
            .. rows[1..(estimates.Length + 1)],
            rule,
            .. sheet.Foot.Length == 0 ? [] : rows[(estimates.Length + 1)..].Append(rule),
            .. paragraphs.Select(PlainText.Clean).Select(Format.Wrap),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string Centered(string text, int width)
    {
        int room = width - PlainText.Columns(text);
        return new string(' ', room / 2) + text + new string(' ', room - room / 2);
    }

    /// <summary>Pads the single numbers to one width around their decimal points. Sets are centred as they are.</summary>
    private static IEnumerable<string> Aligned(SheetRow[] rows, int column)
    {
        string[] cells = [.. rows.Select(row => row.Cells[column].Text + row.Stars(column))];
        static bool IsNumber(string cell) => cell.Any(char.IsAsciiDigit) && !cell.Contains(' ', StringComparison.Ordinal);
        static int Point(string cell) =>
            cell.IndexOf('.', StringComparison.Ordinal) is >= 0 and int at ? at : cell.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        (int before, int after) = (
            cells.Where(IsNumber).Select(Point).DefaultIfEmpty().Max(),
            cells.Where(IsNumber).Select(cell => cell.Length - Point(cell)).DefaultIfEmpty().Max()
        );
        return cells.Select(cell => IsNumber(cell) ? (new string(' ', before - Point(cell)) + cell).PadRight(before + after) : cell);
    }
}
