using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.Numerics;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.IO.Tables;

/// <summary>Reads a dissimilarity matrix whose header, and perhaps first column, hold the places' ids.</summary>
internal static class SquareMatrix
{
    public static DissimilarityMatrix Read(Grid grid, DataFileOptions options)
    {
        int header = options.HeaderLine is null ? TableLayout.SkipTitles(grid) : 0;
        int firstRow = options.HeaderLine == 0 ? 0 : header + 1,
            size = TableLayout.FindEnd(grid, firstRow) - firstRow;
        int[] filled = grid.Filled(header);
        DissimilarityMatrix.CheckSize(Math.Max(size, filled.Length - 1));

        // The corner above the row ids may be empty, absent or a word. A number there is a matrix's own first cell.
        bool corner = firstRow > 0 && filled.Length == size + 1;
        if (corner && NumberText.IsNumber(grid.Text(header, filled[0])))
            throw Guard.Invalid(
                $"The first row, on {grid.Place(header)} ({grid.Quote(header)}), seems to hold dissimilarities, not ids. Add a header of ids, or set {FileSetting.HeaderLine} to 0 to number the places from 1."
            );
        if (size == 0 || filled.Length != (corner ? size + 1 : size))
            throw Guard.Invalid(
                $"The matrix is not square: {grid.Place(header)} has {filled.Length:N0} entries and there are {size:N0} rows of values. Give one row and one column for each place, and check that the file is whole."
            );
        string[]? ids = firstRow == 0 ? null : [.. filled.TakeLast(size).Select(column => grid.Text(header, column).ToString())];

        int[] layout = Enumerable.Range(firstRow, size).Select(grid.Filled).MaxBy(cells => cells.Length)!;
        bool fits = layout.Length == size ? !corner : layout.Length == size + 1 && ids is not null;
        for (int row = firstRow; row < firstRow + size; row++)
        {
            if (!fits || !grid.Filled(row).SequenceEqual(layout))
                throw Guard.Invalid(
                    $"The row on {grid.Place(row)} ({grid.Quote(row)}) does not hold one value for each of the {size:N0} places. Fill in every cell, in both triangles."
                );
        }

        int[] order = layout.Length == size ? [.. Enumerable.Range(0, size)] : MatchRows(grid, firstRow, layout[0], ids!);
        GridColumn[] columns =
        [
            .. layout
                .TakeLast(size)
                .Select((column, place) => new GridColumn(grid, ColumnChoice.NameOrPosition(ids?[place], place), column, firstRow, size)),
        ];
        return new DissimilarityMatrix(ReadValues(columns, order, options, grid.Delimiter), ids);
    }

    /// <summary>The row of each of the header's ids, since sorting a sheet moves rows but not columns.</summary>
    private static int[] MatchRows(Grid grid, int firstRow, int idColumn, string[] ids)
    {
        var rows = new Dictionary<string, int>(StringComparer.Ordinal);
        for (int row = 0; row < ids.Length; row++)
            rows[grid.Text(firstRow + row, idColumn).ToString()] = row;
        return Array.ConvertAll(ids, id =>
            rows.TryGetValue(id, out int row)
                ? row
                : throw Guard.Invalid(
                    $"The header has the id '{Guard.Shorten(id)}', but no row starts with it. Write the same ids along the top and down the side: 01 and 1 differ."
                )
        );
    }

    private static double[][] ReadValues(GridColumn[] columns, int[] order, DataFileOptions options, char? delimiter)
    {
        var rules = new NumberScan(new MissingCodes(options), options.DecimalMark);
        NumberColumn[] numbers = Work.Map(columns.Length, at =>
            NumberColumn.Read(columns[at], rules, out int stray)
            ?? throw Guard.Invalid(
                $"{columns[at].Describe(stray)}, which is not a number like the others. Correct it, and check {FileSetting.DecimalMark}."
            )
        );
        var marks = new Lazy<DecimalMark[]>(NumberColumn.MarksOf(numbers));
        double[][] values = Array.ConvertAll(numbers, column => column.Resolve(marks, delimiter));
        foreach (double[] column in values)
            Vectors.Gather(column, order).CopyTo(column, 0);

        // Transposed in place, so that a message about a cell names its row and column as the file has them.
        for (int i = 0; i < values.Length; i++)
        {
            for (int j = 0; j < i; j++)
                (values[i][j], values[j][i]) = (values[j][i], values[i][j]);
        }

        return values;
    }
}
