using ClusterInference.Data;
using ClusterInference.Reports.Content;
using ClusterInference.Reports.Writers;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports;

/// <summary>What a .NET notebook shows for a result. The core finds this by its name, since it cannot refer to this package.</summary>
internal static class NotebookView
{
    private const int RowsShown = 10;

    /// <summary>A fragment of HTML; null for a value that has only its text.</summary>
    public static string? Html(object value) =>
        value switch
        {
            Plot plot => plot.Svg,
            JournalTable table => table.Fragment(),
            Report report => report.Fragment(withFigures: true),
            Dataset data => HtmlWriter.Fragment(Head(data), []),
            IDescribed result => new Report().With(result).Fragment(withFigures: result.Describe().Figures.Any()),
            _ => null,
        };

    private static Document Head(Dataset data)
    {
        IEnumerable<Cell[]> rows = Enumerable
            .Range(0, Math.Min(RowsShown, data.RowCount))
            .Select(row => data.Columns.Select(column => (Cell)(column.TextAt(row) ?? ".")).ToArray());
        var table = new Table([.. data.ColumnNames.Select(name => (Cell)name)], rows);
        return new Document(
            null,
            [Format.Rows(data.RowCount)],
            [new Section([], table, [])],
            [],
            [.. data.Warnings.Select(warning => warning.Message)]
        );
    }
}
