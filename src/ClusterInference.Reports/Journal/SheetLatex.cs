using ClusterInference.Reports.Writers;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>Writes a journal table as one float, with its notes as wide as the table. It needs booktabs, and graphicx to shrink a wide one.</summary>
internal static class SheetLatex
{
    public static string Write(Sheet sheet)
    {
        string[] lines =
        [
            @"% Needs \usepackage{booktabs}. With \usepackage{graphicx}, a wide table shrinks to fit.",
            @"\begin{table}[htbp]\centering",
            .. sheet.Title is null && sheet.Label is null
                ? []
                : new[]
                {
                    $@"\caption{{{LatexText.Words(sheet.Title ?? "")}}}{(sheet.Label is null ? "" : $@"\label{{{sheet.Label}}}")}\smallskip",
                },
            @"\providecommand{\resizebox}[3]{\makebox[\linewidth]{#3}}",
            @"\small\setlength{\tabcolsep}{9pt}",
            $@"\sbox0{{\begin{{tabular}}{{@{{}}l{new string('c', sheet.Width)}}}",
            @"\toprule",
            .. sheet.Spans.SelectMany(Headings),
            Row(sheet.Numbers),
            @"\midrule",
            .. sheet.Estimates.SelectMany(
                (rows, at) => rows.Select(Row).Concat(at + 1 < sheet.Estimates.Length ? [@"\addlinespace[3pt]"] : [])
            ),
            .. sheet.Foot.Length == 0 ? [] : sheet.Foot.Select(Row).Prepend(@"\midrule"),
            @"\bottomrule",
            @"\end{tabular}}%",
            @"\begin{minipage}{\ifdim\wd0>\linewidth\linewidth\else\ifdim\wd0<.6\linewidth.6\linewidth\else\wd0\fi\fi}",
            @"{\centering\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par}",
            @"\smallskip\footnotesize\sloppy",
            .. sheet.Below.Select(paragraph => $@"\textit{{{paragraph.Lead}}} {LatexText.Words(paragraph.Text)}\par"),
            @"\end{minipage}",
            @"\end{table}",
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string[] Headings(Sheet.Span[] spans)
    {
        string rules = string.Concat(
            spans
                .Where(span => span.Text.Length > 0)
                .Select(span => FormattableString.Invariant($@"\cmidrule(lr){{{span.First + 2}-{span.First + span.Count + 1}}}"))
        );
        IEnumerable<string> cells = spans.Select(span =>
            span.Count == 1
                ? LatexText.Words(span.Text)
                : FormattableString.Invariant($@"\multicolumn{{{span.Count}}}{{c}}{{{LatexText.Words(span.Text)}}}")
        );
        return [$@" & {string.Join(" & ", cells)} \\", rules];
    }

    /// <summary>A leading minus and the stars take no room, so that centring aligns the digits. </summary>
    private static string Row(SheetRow row)
    {
        string Typeset(Cell cell, int column) =>
            (
                !cell.IsFigure ? LatexText.Words(cell.Text)
                : cell.Text.StartsWith('-') ? @"\llap{$-$}" + LatexText.Figure(cell.Text[1..])
                : LatexText.Figure(cell.Text)
            ) + (row.Stars(column) is { Length: > 0 } stars ? $@"\rlap{{$^{{{stars}}}$}}" : "");
        return $@"{LatexText.Words(row.Label)} & {string.Join(" & ", row.Cells.Select(Typeset))} \\";
    }
}
