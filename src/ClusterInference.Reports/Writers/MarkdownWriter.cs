using System.Text.RegularExpressions;
using ClusterInference.Reports.Content;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes GitHub-flavoured Markdown.</summary>
internal static partial class MarkdownWriter
{
    public static string Write(Document document)
    {
        List<string> blocks = document.Title is null ? [] : ["## " + Escape(document.Title)];
        blocks.AddRange(document.Lead.Select(Paragraph));
        foreach (Section section in document.Sections)
            blocks.AddRange([.. section.Above.Select(Paragraph), Grid(section.Table), .. section.Below.Select(Paragraph)]);
        blocks.AddRange([.. document.Notes.Select(Paragraph), .. document.Warnings.Select(warning => "**Warning:** " + Escape(warning))]);
        return string.Join("\n\n", blocks) + "\n";
    }

    // Entities, unlike backslashes, stop raw HTML in every dialect.
    public static string Escape(string text) =>
        Inline().Replace(PlainText.Clean(text), @"\$0").Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    private static string Paragraph(string text) => ListMarker().Replace(Escape(text).TrimStart(), @"$1\$2");

    private static string Grid(Table table)
    {
        static string Line(IEnumerable<string> cells) => "| " + string.Join(" | ", cells) + " |";
        static string Row(Cell[] row) => Line(row.Select(cell => cell.IsFigure ? cell.Text : Escape(cell.Text)));
        return string.Join(
            '\n',
            [
                Row(table.Header),
                Line(table.Header.Select((_, column) => table.IsFlushLeft(column) ? ":--" : "--:")),
                .. table.Rows.Select(Row),
            ]
        );
    }

    [GeneratedRegex(@"[\\`*_\[\]|~#$^@]|:(?=//)|(?<=www)\.")]
    private static partial Regex Inline();

    [GeneratedRegex(@"^(\d*)((?<=\d)[.)]|(?<!\d)[-+=])")]
    private static partial Regex ListMarker();
}
