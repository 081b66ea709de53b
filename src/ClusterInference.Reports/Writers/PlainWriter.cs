using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes aligned text for a terminal or a log.</summary>
internal static class PlainWriter
{
    public static string Write(Document document)
    {
        List<string> blocks = [Paragraphs([.. document.Title is null ? [] : new[] { document.Title }, .. document.Lead])];
        foreach (Section section in document.Sections)
            blocks.AddRange(Paragraphs(section.Above), Grid(section.Table), Paragraphs(section.Below));
        blocks.AddRange(Paragraphs(document.Notes), Paragraphs(document.Warnings.Select(warning => "Warning: " + warning)));
        return string.Join("\n\n", blocks.Where(block => block.Length > 0)) + "\n";
    }

    private static string Paragraphs(IEnumerable<string> paragraphs) =>
        string.Join('\n', paragraphs.Select(UserText.Clean).Select(Format.Wrap));

    private static string Grid(Table table)
    {
        string[][] rows = [.. table.Rows.Prepend(table.Header).Select(row => Array.ConvertAll(row, cell => UserText.Clean(cell.Text)))];
        int[] widths = [.. table.Header.Select((_, column) => rows.Max(row => UserText.Columns(row[column])))];
        string Pad(string text, int column)
        {
            string space = new(' ', widths[column] - UserText.Columns(text));
            return table.IsFlushLeft(column) ? text + space : space + text;
        }

        List<string> lines = [.. rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd())];
        string rule = new('-', widths.Sum() + 2 * (widths.Length - 1));
        if (table.FooterStart is { } footer)
            lines.Insert(footer + 1, rule);
        lines.Insert(1, rule);
        return string.Join('\n', lines);
    }
}
