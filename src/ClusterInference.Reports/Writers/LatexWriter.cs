using ClusterInference.Reports.Content;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes one table float. It needs booktabs; with graphicx too, a table wider than the text is shrunk to fit.</summary>
internal static class LatexWriter
{
    public static string Write(Document document)
    {
        List<string> lines =
        [
            @"% Needs \usepackage{booktabs}. With \usepackage{graphicx}, a wide table shrinks to fit.",
            @"\begin{table}[htbp]",
        ];
        if (document.Title is not null)
            lines.Add($@"\caption{{{LatexText.Words(document.Title)}}}\medskip");
        lines.AddRange(
            @"\providecommand{\resizebox}[3]{\makebox[\linewidth]{#3}}",
            @"\footnotesize\raggedright\setlength{\tabcolsep}{4pt}"
        );
        lines.AddRange(document.Lead.Select(Paragraph));
        foreach (Section section in document.Sections)
            lines.AddRange([@"\smallskip", .. section.Above.Select(Paragraph), .. Grid(section.Table), .. section.Below.Select(Paragraph)]);
        lines.AddRange([
            .. document.Notes.Select(Paragraph),
            .. document.Warnings.Select(warning => @"\textit{Warning:} " + Paragraph(warning)),
            @"\end{table}",
        ]);
        return string.Join('\n', lines) + "\n";
    }

    private static string Paragraph(string text) => LatexText.Words(text) + @"\par";

    private static string Row(Cell[] row) =>
        string.Join(" & ", row.Select(cell => cell.IsFigure ? LatexText.Figure(cell.Text) : LatexText.Words(cell.Text))) + @" \\";

    private static List<string> Grid(Table table)
    {
        // Rows without a heading belong to the one above, so a gap goes after the last of them.
        bool EndsGroup(int at) => at + 1 < table.FooterStart && table.Rows[at][0].Text.Length == 0 && table.Rows[at + 1][0].Text.Length > 0;
        List<string> body = [.. table.Rows.Select((row, at) => Row(row) + (EndsGroup(at) ? @" \addlinespace" : ""))];
        if (table.FooterStart is { } footer)
            body.Insert(footer, @"\midrule");
        return
        [
            @"\smallskip{\centering\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            $@"\begin{{tabular}}{{{string.Concat(table.Header.Select((_, column) => table.IsFlushLeft(column) ? 'l' : 'r'))}}}",
            @"\toprule",
            Row(table.Header),
            @"\midrule",
            .. body,
            @"\bottomrule",
            @"\end{tabular}}\par}\smallskip",
        ];
    }
}
