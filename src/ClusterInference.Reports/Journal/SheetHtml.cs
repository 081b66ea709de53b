using ClusterInference.Reports.Content;
using ClusterInference.Reports.Writers;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>Writes a journal table as HTML. Its styles apply within the table alone, so it can be pasted into any page or notebook.</summary>
internal static class SheetHtml
{
    private const string Style = """
        <style>
        .journal { display: table; margin: 1.5rem auto; font: 15px/1.35 Georgia, "Times New Roman", serif; font-variant-numeric: lining-nums tabular-nums; }
        .journal table { border-collapse: collapse; border-block: 2px solid; width: 100%; min-width: 24rem; }
        .journal caption { padding-bottom: .5rem; font-weight: bold; }
        .journal th, .journal td { padding: .1rem 1.1rem; text-align: center; font-weight: normal; white-space: nowrap; }
        .journal th[scope=row] { padding-left: 0; text-align: left; }
        .journal thead { border-bottom: 1px solid; }
        .journal thead div { padding: .2rem 0; border-bottom: 1px solid; }
        .journal tfoot { border-top: 1px solid; }
        .journal tbody tr:first-child > *, .journal tfoot tr:first-child > * { padding-top: .4rem; }
        .journal sup, .journal .minus { display: inline-block; width: 0; line-height: 0; }
        .journal .minus { direction: rtl; }
        .journal p { width: 0; min-width: 100%; margin: .4rem 0 0; font-size: 13px; overflow-wrap: anywhere; }
        </style>
        """;

    public static string Page(Sheet sheet) =>
        string.Join(
            '\n',
            HtmlWriter.Opening,
            $"<title>{UserText.Markup(sheet.Title ?? "Results")}</title>",
            "</head>",
            "<body>",
            Fragment(sheet),
            "</body>",
            "</html>\n"
        );

    public static string Fragment(Sheet sheet)
    {
        static string Heading(Sheet.Span span) =>
            FormattableString.Invariant(
                $"<th colspan=\"{span.Count}\">{(span.Text.Length > 0 ? $"<div>{UserText.Markup(span.Text)}</div>" : "")}</th>"
            );
        string[] lines =
        [
            "<div class=\"journal\">",
            Style.ReplaceLineEndings("\n"),
            "<table>" + (sheet.Title is null ? "" : $"<caption>{UserText.Markup(sheet.Title)}</caption>"),
            "<thead>",
            .. sheet.Spans.Select(spans => $"<tr><td></td>{string.Concat(spans.Select(Heading))}</tr>"),
            Row(sheet.Numbers),
            "</thead>",
            .. sheet.Estimates.Select(rows => $"<tbody>{string.Concat(rows.Select(Row))}</tbody>"),
            .. sheet.Foot.Length == 0 ? [] : sheet.Foot.Select(Row).Prepend("<tfoot>").Append("</tfoot>"),
            "</table>",
            .. sheet.Below.Select(paragraph => $"<p><i>{paragraph.Lead}</i> {UserText.Markup(paragraph.Text)}</p>"),
            "</div>",
        ];
        return string.Join('\n', lines);
    }

    private static string Row(SheetRow row)
    {
        static string Figure(string text) =>
            (text.StartsWith('-') ? "<span class=\"minus\">−</span>" : "") + UserText.Markup(UserText.Typeset(text.TrimStart('-')));
        string Typeset(Cell cell, int column) =>
            $"<td>{(cell.IsFigure ? Figure(cell.Text) : UserText.Markup(cell.Text))}{(row.Stars(column) is { Length: > 0 } stars ? $"<sup>{stars}</sup>" : "")}</td>";
        return $"<tr><th scope=\"row\">{UserText.Markup(row.Label)}</th>{string.Concat(row.Cells.Select(Typeset))}</tr>";
    }
}
