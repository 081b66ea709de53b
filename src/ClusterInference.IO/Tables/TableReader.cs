using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Tables;

/// <summary>Turns a grid into a dataset: names the columns, refuses rows that are not observations, and types each column.</summary>
internal static class TableReader
{
    public static Dataset Read(Grid grid, DataFileOptions options, CancellationToken cancellationToken)
    {
        int header = options.HeaderLine is null ? TableLayout.SkipTitles(grid) : 0;
        int firstRow = options.HeaderLine == 0 ? 0 : header + 1,
            end = TableLayout.FindEnd(grid, firstRow);
        if (options.HeaderLine is null)
            CheckHeader(grid, header);
        if (firstRow == end)
            throw Guard.Invalid(
                $"There are no rows of data under the header on {grid.Place(header)} ({grid.Quote(header)}). Check that the file is whole, or set HeaderLine."
            );
        TableLayout.CheckWidths(grid, header, firstRow, end);

        var columns = new List<GridColumn>();
        var names = new HashSet<string>(StringComparer.Ordinal);
        for (int index = 0; index < grid.Width(header); index++)
        {
            string name = firstRow == 0 ? "" : grid.Text(header, index).ToString();
            var column = new GridColumn(grid, ColumnNames.OrPosition(name, index), index, firstRow, end - firstRow);
            if (name.Length == 0 && Enumerable.Range(0, column.Count).All(row => column[row].Length == 0))
                continue;
            if (!names.Add(column.Name))
                throw Guard.Invalid(
                    $"Two columns are named '{Guard.Shorten(column.Name)}' on {grid.Place(header)}. Rename one of them or, if that is not the header, set HeaderLine."
                );
            columns.Add(column);
        }

        HashSet<int> forced = ColumnNames.ForcedToText([.. columns.Select(column => column.Name)], options);
        if (firstRow > 0)
            RefuseRepeatedHeader(grid, header, end);
        RefuseTotal(columns, forced);
        return new Dataset(TypeColumns(columns, forced, options, grid.Delimiter, cancellationToken));
    }

    private static Column[] TypeColumns(
        List<GridColumn> columns,
        HashSet<int> forced,
        DataFileOptions options,
        char? delimiter,
        CancellationToken cancellationToken
    )
    {
        var missing = new MissingCodes(options);
        var numbers = new NumberColumn?[columns.Count];
        var strayRows = new int[columns.Count];
        for (int index = 0; index < columns.Count; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            numbers[index] = forced.Contains(index)
                ? null
                : NumberColumn.Scan(columns[index], missing, options.DecimalMark, out strayRows[index]);
        }

        DecimalMark[] marks = NumberColumn.MarksOf(numbers);
        return
        [
            .. columns.Select(
                (cells, index) =>
                {
                    cancellationToken.ThrowIfCancellationRequested();
                    return numbers[index] switch
                    {
                        { IdRow: < 0 } plain => new Column(
                            cells.Name,
                            ColumnKind.Number,
                            plain.Resolve(options.DecimalMark, marks, delimiter),
                            null
                        ),
                        { } ids => WordColumn.Ids(cells, ids, missing),
                        _ when forced.Contains(index) => new Column(
                            cells.Name,
                            ColumnKind.Text,
                            null,
                            cells.ToText(text => missing.IsDeclared(text))
                        ),
                        _ => WordColumn.Read(cells, strayRows[index], missing, options),
                    };
                }
            ),
        ];
    }

    /// <summary>Taking an observation for the header would lose it. Years may name columns, so a few whole numbers pass on the first row.</summary>
    private static void CheckHeader(Grid grid, int header)
    {
        NumberShape[] shapes = [.. grid.Filled(header).Select(column => NumberText.Read(grid.Text(header, column)).Shape)];
        if (
            !shapes.Contains(NumberShape.NotANumber)
            || shapes.Any(shape => shape > (header == 0 ? NumberShape.Plain : NumberShape.NotANumber))
        )
            throw Guard.Invalid(
                $"The header seems to be {grid.Place(header)} ({grid.Quote(header)}), but it holds numbers where names belong. Set HeaderLine to the line of the names, or to 0 if there are none, and check Delimiter."
            );
    }

    private static void RefuseRepeatedHeader(Grid grid, int header, int end)
    {
        int[] words = [.. grid.Filled(header).Where(column => !NumberText.IsNumber(grid.Text(header, column)))];
        for (int row = header + 1; row < end && words.Length > 1; row++)
        {
            int same = 0;
            while (same < words.Length && grid.Text(row, words[same]).SequenceEqual(grid.Text(header, words[same])))
                same++;
            if (same == words.Length)
                throw Guard.Invalid($"The header is repeated on {grid.Place(row)}, as when files are joined end to end. Delete that row.");
        }
    }

    /// <summary>A row of totals would enter a regression as one huge outlier. A label that occurs higher up too is a category.</summary>
    private static void RefuseTotal(List<GridColumn> columns, HashSet<int> forced)
    {
        int last = columns[0].Count - 1;
        foreach (GridColumn column in columns.Where((_, index) => !forced.Contains(index)))
        {
            string label = column.Text(last).ToString();
            if (
                label.TrimEnd(':').ToUpperInvariant()
                    is "TOTAL"
                        or "TOTALS"
                        or "GRAND TOTAL"
                        or "SUM"
                        or "SUMME"
                        or "GESAMT"
                        or "TOTALE"
                        or "TOTAAL"
                        or "MEAN"
                        or "AVERAGE"
                && (column == columns.Find(each => each[last].Length > 0) || label.StartsWith("TOTAL", StringComparison.OrdinalIgnoreCase))
                && !Enumerable.Range(0, last).Any(row => column.Text(row).SequenceEqual(label))
            )
            {
                throw Guard.Invalid(
                    $"{column.Describe(last)}, so the last row seems to summarise the others. Delete it or, if it is an observation, list the column in TextColumns."
                );
            }
        }
    }
}
