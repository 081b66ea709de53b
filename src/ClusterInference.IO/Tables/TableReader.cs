using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Tables;

/// <summary>Turns rows of cells into a dataset: names the columns, and refuses rows that are not observations.</summary>
internal static class TableReader
{
    private static readonly string[] Summaries =
    [
        "TOTAL",
        "TOTALS",
        "GRAND TOTAL",
        "SUM",
        "SUMME",
        "GESAMT",
        "TOTALE",
        "TOTAAL",
        "MEAN",
        "AVERAGE",
    ];

    public static Dataset Read(Grid grid, DataFileOptions options)
    {
        var header = new TableHeader(grid, options);
        (int firstRow, int end) = (header.FirstDataRow, TableLayout.FindEnd(grid, header.FirstDataRow));
        if (firstRow == end)
            throw Guard.Invalid(
                $"There are no rows of data under the header on {grid.Place(header.Row)} ({grid.Quote(header.Row)}). Check that the file is whole, or set {FileSetting.HeaderLine}."
            );
        TableLayout.CheckWidths(grid, header.Row, firstRow, end);
        if (header.FindRepeat(grid, firstRow, end) is >= 0 and int repeat)
            throw Guard.Invalid($"The header is repeated on {grid.Place(repeat)}, as when files are joined end to end. Delete that row.");
        return Read(header, new GridBody(grid, firstRow, end - firstRow), options);
    }

    public static Dataset Read(TableHeader header, ITableBody body, DataFileOptions options)
    {
        CellColumn[] all = [.. header.Names.Select((name, index) => body.Column(ColumnChoice.NameOrPosition(name, index), index))];
        CellColumn[] maybeEmpty = [.. all.Where((column, index) => header.Names[index].Length == 0 && column.Text(0).IsEmpty)];
        body.Load(maybeEmpty);
        CellColumn[] columns =
        [
            .. all.Except(maybeEmpty.Where(column => Enumerable.Range(0, column.Count).All(row => column.Text(row).IsEmpty))),
        ];

        var choice = new ColumnChoice([.. columns.Select(column => column.Name)], options);
        Column[] typed = new ColumnTypes(body, columns, choice, options).Read();
        RefuseTotal(columns, choice);
        return choice.ToDataset(typed);
    }

    /// <summary>A row of totals would enter a regression as one huge outlier. A label that occurs higher up too is a category.</summary>
    private static void RefuseTotal(CellColumn[] columns, ColumnChoice choice)
    {
        int last = columns[0].Count - 1;
        CellColumn? firstFilled = Array.Find(columns, column => !column.Text(last).IsEmpty);
        foreach (CellColumn column in columns.Where(column => !choice.IsText(column.Name)))
        {
            string label = column.Text(last).ToString();
            bool summarises =
                Summaries.Contains(label.TrimEnd(':').ToUpperInvariant())
                && (column == firstFilled || label.StartsWith("TOTAL", StringComparison.OrdinalIgnoreCase));
            if (summarises && !Enumerable.Range(0, last).Any(row => column.Text(row).SequenceEqual(label)))
                throw Guard.Invalid(
                    $"{column.Describe(last)}, so the last row seems to summarise the others. Delete it or, if it is an observation, list the column in {FileSetting.TextColumns}."
                );
        }
    }
}
