using ClusterInference.Reports.Content;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using static ClusterInference.Reports.Content.UserText;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes one page that has no script and loads nothing.</summary>
internal static class HtmlWriter
{
    /// <summary>The start of a page, up to its styles and title.</summary>
    public static readonly string Opening = """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8"/>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
        """.ReplaceLineEndings("\n");

    private const string Style = """
        <style>
        body { max-width: 54rem; margin: 2.5rem auto; padding: 0 1rem; background: #fff; color: #1a1a1a; font: 16px/1.5 Georgia, "Times New Roman", serif; }
        h1 { font-size: 1.7rem; line-height: 1.2; margin: 0 0 .8rem; }
        h2 { font-size: 1.15rem; margin: 2rem 0 .6rem; }
        p, li, h1 { overflow-wrap: anywhere; }
        p { margin: .2rem 0; }
        section { margin: 1.4rem 0; }
        .scroll { overflow-x: auto; margin: .6rem 0; }
        table { border-collapse: collapse; border-block: 2px solid; font: 14px/1.4 Helvetica, Arial, sans-serif; font-variant-numeric: tabular-nums; }
        th, td { padding: .25rem .6rem; text-align: right; white-space: nowrap; }
        th { border-bottom: 1px solid; }
        .left { text-align: left; }
        .rule { border-top: 1px solid; }
        .note, figcaption { font-size: .9rem; color: #3c3c3c; }
        .warnings { margin: 1.4rem 0; padding: .6rem 1rem; border-left: 4px solid #b85c00; background: #fff6e8; }
        .warnings h2 { margin: 0; font-size: 1rem; }
        .warnings ul { margin: .2rem 0; padding-left: 1.2rem; }
        figure { margin: 1.2rem 0 2.2rem; }
        figure, table, .warnings { break-inside: avoid; }
        svg { display: block; max-width: 100%; height: auto; margin: 0 auto .4rem; }
        @media print { body { margin: 0; font-size: 11pt; } table { font-size: 8.5pt; } th, td { padding: .15rem .35rem; } h2 { break-after: avoid; } }
        </style>
        """;

    public static string Write(Document document, IReadOnlyList<Drawn> figures, IReadOnlyList<string> settings)
    {
        string title = Markup(document.Title ?? "Results");
        string[] lines =
        [
            Opening,
            Style.ReplaceLineEndings("\n"),
            $"<title>{title}</title>",
            "</head>",
            "<body>",
            $"<h1>{title}</h1>",
            .. Body(document, figures),
            "<h2>Settings</h2>",
            .. settings.Select(Note),
            "</body>",
            "</html>",
        ];
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>The tables and figures alone, for a notebook, which has styles of its own.</summary>
    public static string Fragment(Document document, IReadOnlyList<Drawn> figures) =>
        $"<div>{(document.Title is null ? "" : $"<h2>{Markup(document.Title)}</h2>")}\n{string.Join('\n', Body(document, figures))}\n</div>";

    private static List<string> Body(Document document, IReadOnlyList<Drawn> figures)
    {
        List<string> lines = [.. document.Lead.Select(Paragraph)];

        foreach (Section section in document.Sections)
            lines.AddRange([
                "<section>",
                .. section.Above.Select(Paragraph),
                .. Grid(section.Table),
                .. section.Below.Select(Note),
                "</section>",
            ]);
        lines.AddRange(document.Notes.Select(Note));
        if (document.Warnings.Length > 0)
            lines.AddRange([
                "<aside class=\"warnings\"><h2>Warnings</h2><ul>",
                .. document.Warnings.Select(warning => $"<li>{Markup(warning)}</li>"),
                "</ul></aside>",
            ]);
        if (figures.Count > 0)
        {
            lines.Add("<h2>Figures</h2>");
            lines.AddRange(
                figures.Select(
                    (figure, at) =>
                        $"<figure>\n{figure.Svg}<figcaption><b>Figure {Format.Count(at + 1)}.</b> {Markup(figure.Caption)}</figcaption>\n</figure>"
                )
            );
        }

        return lines;
    }

    private static string Paragraph(string text) => $"<p>{Markup(text)}</p>";

    private static string Note(string text) => $"<p class=\"note\">{Markup(text)}</p>";

    private static string[] Grid(Table table)
    {
        string Cells(Cell[] row, string tag) =>
            string.Concat(
                row.Select(
                    (cell, column) =>
                        $"<{tag}{(table.IsFlushLeft(column) ? " class=\"left\"" : "")}>{Markup(cell.IsFigure ? Typeset(cell.Text) : cell.Text)}</{tag}>"
                )
            );
        return
        [
            "<div class=\"scroll\"><table>",
            $"<thead><tr>{Cells(table.Header, "th")}</tr></thead>",
            "<tbody>",
            .. table.Rows.Select((row, at) => $"<tr{(at == table.FooterStart ? " class=\"rule\"" : "")}>{Cells(row, "td")}</tr>"),
            "</tbody></table></div>",
        ];
    }
}
