using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Tables;

/// <summary>
/// Reads pairs of ids. Names and ids look alike, so a first row is dropped only when it is surely a header. Further columns are
/// named in the list, for whoever uses it to report: they may be weights, but they may also be more friends.
/// </summary>
internal static class EdgeList
{
    private static readonly (string From, string To)[] KnownNames = [("FROM", "TO"), ("SOURCE", "TARGET"), ("ORIGIN", "DESTINATION")];

    public static LinkList From(Dataset data, DataFileOptions options)
    {
        if (data.Columns.Count < 2)
            throw Guard.Invalid(
                $"An edge list has two columns, but this file has only {Guard.List(data.ColumnNames)}. Give both ends of each edge."
            );
        (int first, int second) = NamedEnds(data.ColumnNames) ?? (0, 1);
        (string?[] starts, string?[] ends) = (data.Columns[first].ToText(), data.Columns[second].ToText());
        (string, string) Edge(int row) =>
            options.KeepBlankIds || (starts[row], ends[row]) is (not null, not null)
                ? (starts[row] ?? "", ends[row] ?? "")
                : throw Guard.Invalid($"Observation {row + 1} lacks an id. Give both ends of the edge, or set {FileSetting.KeepBlankIds}.");
        return new LinkList(
            [.. Enumerable.Range(0, data.RowCount).Select(Edge)],
            [.. data.ColumnNames.Where((_, column) => column != first && column != second)]
        );
    }

    public static LinkList From(Grid grid, DataFileOptions options)
    {
        int top = options.HeaderLine is null ? SkipPreamble(grid) : 0;

        // R and pandas put row numbers under an empty name, and a table on a sheet may start in any column.
        int[] columns = grid.Filled(top);
        if (columns.Length < 2)
            throw NotAPair(grid, top);
        (int first, int second) = NamedEnds(Texts(grid, top)) ?? (0, 1);
        int[] ends = [columns[first], columns[second]];
        bool indexed = columns[0] == 1 && top + 1 < grid.RowCount && grid[top + 1, 0].Length > 0 && options.HeaderLine != 0;
        bool hasHeader = indexed || (options.HeaderLine is { } line ? line > 0 : IsHeader(grid, top, ends));

        var missing = new MissingCodes(options);
        string Id(int row, int column) => missing.IsDeclared(grid.Text(row, column)) ? "" : grid.Text(row, column).ToString();
        var edges = new List<(string From, string To)>();
        for (int row = hasHeader ? top + 1 : top; row < grid.RowCount; row++)
        {
            if (grid.Filled(row).Any(column => !columns.Contains(column) && !(indexed && column == 0)))
                throw NotAPair(grid, row);
            (string from, string to) = (Id(row, ends[0]), Id(row, ends[1]));
            if (!options.KeepBlankIds && (from.Length == 0 || to.Length == 0))
                throw Guard.Invalid(
                    $"The row on {grid.Place(row)} ({grid.Quote(row)}) is not a pair of ids. Give each edge two ids, or set KeepBlankIds; if the row was split wrongly, set {FileSetting.Delimiter}."
                );
            edges.Add((from, to));
        }

        string NameOf(int column) => hasHeader ? grid.Text(top, column).ToString() : FormattableString.Invariant($"column {column + 1}");
        return edges.Count > 0
            ? new LinkList(edges, [.. columns.Except(ends).Select(NameOf)])
            : throw Guard.Invalid(
                $"There are no edges under the header on {grid.Place(top)}. Check that the file is whole, or set {FileSetting.HeaderLine} to 0 if it has no header."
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

    private static string[] Texts(Grid grid, int row) => [.. grid.Filled(row).Select(column => grid.Text(row, column).ToString())];

    private static bool HasKnownNames(Grid grid, int row) => NamedEnds(Texts(grid, row)) is not null;

    /// <summary>The places of the two ids among some column names, if those say which they are.</summary>
    private static (int From, int To)? NamedEnds(IEnumerable<string> names)
    {
        string[] upper = [.. names.Select(name => name.ToUpperInvariant())];
        foreach ((string from, string to) in KnownNames)
        {
            if ((Array.IndexOf(upper, from), Array.IndexOf(upper, to)) is (>= 0, >= 0) places)
                return places;
        }

        return null;
    }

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
                $"The pair on {grid.Place(top)} ({grid.Quote(top)}) could be a header or the first edge. Set {FileSetting.HeaderLine} to {grid.Line(top)} for a header or to 0 for none, or name the columns 'from' and 'to'."
            );
    }

    private static InvalidInputException NotAPair(Grid grid, int row) =>
        Guard.Invalid(
            $"The row on {grid.Place(row)} ({grid.Quote(row)}) is not a pair of ids. Give each edge two ids, and no more fields than the first row has; if the row is a title or was split wrongly, set {FileSetting.HeaderLine} or {FileSetting.Delimiter}."
        );
}
