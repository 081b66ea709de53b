using ClusterInference.Data;
using ClusterInference.IO.Cells;
using ClusterInference.Numerics;

namespace ClusterInference.IO.Tables;

/// <summary>Reads pairs of ids. Names and ids look alike, so a first row is dropped only when it is surely a header.</summary>
internal static class EdgeList
{
    public static IReadOnlyList<(string From, string To)> From(Dataset data)
    {
        if (data.Columns.Count != 2)
            throw Guard.Invalid($"An edge list has two columns, but this file has {Guard.List(data.ColumnNames)}. Keep only the two ids.");
        return
        [
            .. data.Columns[0]
                .ToText()
                .Zip(data.Columns[1].ToText())
                .Select(
                    (edge, row) =>
                        edge is ({ } from, { } to)
                            ? (from, to)
                            : throw Guard.Invalid($"Observation {row + 1} lacks an id. Give both ends of the edge, or drop it.")
                ),
        ];
    }

    public static IReadOnlyList<(string From, string To)> From(Grid grid, DataFileOptions options)
    {
        int top = options.HeaderLine is null ? SkipPreamble(grid) : 0;

        // R and pandas put row numbers under an empty name, and a table on a sheet may start in any column.
        int[] columns = grid.Filled(top);
        if (columns.Length != 2)
            throw NotAPair(grid, top);
        bool indexed = columns[0] == 1 && top + 1 < grid.RowCount && grid[top + 1, 0].Length > 0 && options.HeaderLine != 0;
        int firstRow = indexed || (options.HeaderLine is { } line ? line > 0 : IsHeader(grid, top, columns)) ? top + 1 : top;

        var missing = new MissingCodes(options);
        var edges = new List<(string From, string To)>();
        for (int row = firstRow; row < grid.RowCount; row++)
        {
            if (
                !grid.Filled(row).Where(column => !indexed || column > 0).SequenceEqual(columns)
                || columns.Any(column => missing.IsDeclared(grid.Text(row, column)))
            )
                throw NotAPair(grid, row);
            edges.Add((grid.Text(row, columns[0]).ToString(), grid.Text(row, columns[1]).ToString()));
        }

        return edges.Count > 0
            ? edges.AsReadOnly()
            : throw Guard.Invalid(
                $"There are no edges under the header on {grid.Place(top)}. Check that the file is whole, or set {OptionNames.HeaderLine} to 0 if it has no header."
            );
    }

    /// <summary>Skips comments, and titles if a sure header follows them: otherwise a title could be half an edge.</summary>
    private static int SkipPreamble(Grid grid)
    {
        int last = grid.RowCount - 1,
            comments = 0;
        while (comments < last && grid.Text(comments, 0) is "#" or ['#', ' ', ..])
            comments++;
        int titles = comments;
        while (titles < last && grid.Filled(titles).Length == 1)
            titles++;
        return HasKnownNames(grid, titles) ? titles : comments;
    }

    private static bool HasKnownNames(Grid grid, int row) =>
        grid.Filled(row) is [int from, int to]
        && (grid.Text(row, from).ToString().ToUpperInvariant(), grid.Text(row, to).ToString().ToUpperInvariant())
            is
                ("FROM", "TO")
                or
                ("SOURCE", "TARGET")
                or
                ("ORIGIN", "DESTINATION");

    private static bool IsHeader(Grid grid, int top, int[] columns)
    {
        string from = grid.Text(top, columns[0]).ToString(),
            to = grid.Text(top, columns[1]).ToString();
        bool named = HasKnownNames(grid, top);
        bool edgeLike =
            (NumberText.IsNumber(from) && NumberText.IsNumber(to))
            || Enumerable
                .Range(top + 1, grid.RowCount - top - 1)
                .Any(row => columns.Any(column => grid.Text(row, column).SequenceEqual(from) || grid.Text(row, column).SequenceEqual(to)));
        return named != edgeLike
            ? named
            : throw Guard.Invalid(
                $"The pair on {grid.Place(top)} ({grid.Quote(top)}) could be a header or the first edge. Set {OptionNames.HeaderLine} to {grid.Line(top)} for a header or to 0 for none, or name the columns 'from' and 'to'."
            );
    }

    private static InvalidInputException NotAPair(Grid grid, int row) =>
        Guard.Invalid(
            $"The row on {grid.Place(row)} ({grid.Quote(row)}) is not a pair of ids. Give each edge two ids and nothing else, such as a weight; if the row is a title or was split wrongly, set {OptionNames.HeaderLine} or {OptionNames.Delimiter}."
        );
}
