using ClusterInference.Reports.Writers;

namespace ClusterInference.Reports.Journal;

/// <summary>Writes a journal table as GitHub-flavoured Markdown, which has no spans, so every column repeats its headings.</summary>
internal static class SheetMarkdown
{
    public static string Write(Sheet sheet)
    {
        static string Line(string label, IEnumerable<string> cells) =>
            $"| {string.Join(" | ", cells.Prepend(MarkdownWriter.Escape(label)))} |";
        static string Row(SheetRow row) =>
            Line(
                row.Label,
                row.Cells.Select(
                    (cell, at) =>
                        (cell.IsFigure ? cell.Text.Replace("<", "&lt;", StringComparison.Ordinal) : MarkdownWriter.Escape(cell.Text))
                        + MarkdownWriter.Escape(row.Stars(at))
                )
            );
        string[] lines =
        [
            Row(sheet.Numbers),
            "| :-- |" + string.Concat(Enumerable.Repeat(" :-: |", sheet.Width)),
            .. sheet.Spans.Select(spans =>
                Line("", spans.SelectMany(span => Enumerable.Repeat(MarkdownWriter.Escape(span.Text), span.Count)))
            ),
            .. sheet.Estimates.SelectMany(rows => rows).Concat(sheet.Foot).Select(Row),
        ];
        string[] blocks =
        [
            .. sheet.Title is null ? [] : new[] { "## " + MarkdownWriter.Escape(sheet.Title) },
            string.Join('\n', lines),
            .. sheet.Below.Select(paragraph => $"*{paragraph.Lead}* {MarkdownWriter.Escape(paragraph.Text)}"),
        ];
        return string.Join("\n\n", blocks) + "\n";
    }
}
