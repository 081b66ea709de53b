using System.Globalization;
using System.Text;
using ClusterInference.Guards;

namespace ClusterInference.Results.Descriptions;

/// <summary>Lays out a description as aligned text for a terminal or a log.</summary>
internal static class PlainText
{
    /// <summary>The title, the sample and the first table's hypothesis stand together. Every other block follows a blank line.</summary>
    public static string Of(Description description)
    {
        string[] facts = [.. description.Facts];
        List<Section> sections = [.. description.Sections];
        if (description.Coefficients.Count > 0)
            sections.Insert(0, TestTable.ByCoefficient(description.Coefficients, facts));
        if (description.Tests.Count > 0)
            sections.Insert(0, TestTable.ByMethod([.. description.Tests.Select(test => ("", test))], facts));

        string[] lead = [.. description.Title is { } title ? [title] : (string[])[], .. description.Lead];
        List<string> blocks = [];
        foreach ((int at, Section section) in sections.Index())
            blocks.AddRange(Paragraphs([.. at == 0 ? lead : [], .. section.Above]), Grid(section.Table), Paragraphs(section.Below));
        blocks.Add(Paragraphs(description.PrintedWarnings.Select(printed => "Warning: " + printed.Sentence(Wording.InCode))));
        return string.Join("\n\n", blocks.Where(block => block.Length > 0));
    }

    public static string Paragraphs(IEnumerable<string> paragraphs) => string.Join('\n', paragraphs.Select(Clean).Select(Format.Wrap));

    public static string Grid(Table table)
    {
        string[][] rows = [.. table.Rows.Prepend(table.Header).Select(row => Array.ConvertAll(row, cell => Clean(cell.Text)))];
        int[] widths = [.. table.Header.Select((_, column) => rows.Max(row => Columns(row[column])))];
        string Pad(string text, int column)
        {
            string space = new(' ', widths[column] - Columns(text));
            return table.IsFlushLeft(column) ? text + space : space + text;
        }

        List<string> lines = [.. rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd())];
        string rule = new('-', widths.Sum() + 2 * (widths.Length - 1));
        if (table.FooterStart is { } footer)
            lines.Insert(footer + 1, rule);
        lines.Insert(1, rule);
        return string.Join('\n', lines);
    }

    /// <summary>Puts a space for whatever could break a line, drive a terminal, reorder the figures beside it or make XML invalid.</summary>
    public static string Clean(string text)
    {
        var clean = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool isUnsafe =
                Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
            clean.Append(isUnsafe ? " " : rune.ToString());
        }

        return clean.ToString();
    }

    /// <summary>The cells that text fills in a terminal: none for an accent, two for an East Asian character or an emoji.</summary>
    public static int Columns(string text) =>
        text.EnumerateRunes()
            .Sum(rune =>
                Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0
                : rune.Value is (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) or (>= 0xFF01 and <= 0xFF60) or >= 0x1F300 ? 2
                : 1
            );
}
