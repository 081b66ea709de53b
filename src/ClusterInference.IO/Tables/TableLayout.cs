using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Tables;

/// <summary>Finds the table in a grid: below any title, above any notes, and with every row complete.</summary>
internal static class TableLayout
{
    private const int SampleRows = 100;

    /// <summary>Refuses a grid that is empty, or that does not start on the line which the options give for the header.</summary>
    public static void CheckStart(Grid grid, DataFileOptions options)
    {
        if (options.HeaderLine is > 0 and int line && (grid.RowCount == 0 || grid.Line(0) != line))
            throw Guard.Invalid(
                $"{FileSetting.HeaderLine} is {line}, but that line is blank or past the end. Give the line that holds the column names, counting from 1."
            );
        if (grid.RowCount == 0)
            throw Guard.Invalid($"The file is empty. Check that it was saved or copied in full.");
    }

    /// <summary>The first row that is not a title: one that is at most half as full as the table, or a comment.</summary>
    public static int SkipTitles(Grid grid)
    {
        int width = grid.UsualWidth(SampleRows).Width;
        int[][] sample = [.. Enumerable.Range(0, Math.Min(grid.RowCount, SampleRows)).Select(grid.Filled)];
        int[][] usual = [.. sample.Where((_, row) => grid.Width(row) == width)];
        if (usual.Length == 0)
            return 0;
        int fullest = usual.Max(filled => filled.Length),
            last = usual.Max(filled => filled[^1]);
        for (int row = 0; row < sample.Length; row++)
        {
            // A sparse row that reaches the last column is a header with an unnamed index.
            bool sparse = (2 * sample[row].Length <= fullest || sample[row].Length == 1) && sample[row][^1] < last;
            if (!sparse && !(grid.Text(row, 0) is ['#', ..] && grid.Width(row) != width))
                return row;
        }

        return 0;
    }

    /// <summary>The row at which the notes under the table start, or the number of rows.</summary>
    public static int FindEnd(Grid grid, int firstRow)
    {
        int end = grid.RowCount,
            width = firstRow < end ? grid.Filled(firstRow).Length : 0;
        for (int row = end - 1; row > firstRow && width > 1; row--)
        {
            int[] filled = grid.Filled(row);
            ReadOnlySpan<char> text = grid.Text(row, filled[0]);
            bool alone = filled.Length == 1 && !NumberText.IsNumber(text),
                labelled = IsLabelledNote(text);
            if (!alone && !(labelled && grid.Width(row) < grid.Width(firstRow)))
                break;
            if (labelled || grid.FollowsBlank(row))
                end = row;
        }

        return end;
    }

    /// <summary>
    /// Refuses rows of unequal length: a stray delimiter shifts values into the wrong columns, and a short row may be cut off.
    /// The rows may differ from the header only all alike, and only by empty fields at the end.
    /// </summary>
    public static void CheckWidths(Grid grid, int header, int firstRow, int end)
    {
        int named = grid.Filled(header)[^1] + 1,
            width = grid.Width(header);
        bool alike = firstRow < end && Enumerable.Range(firstRow, end - firstRow).All(row => grid.Width(row) == grid.Width(firstRow));
        for (int row = firstRow; row < end; row++)
        {
            if (grid.Width(row) != width && !(alike && grid.Width(row) >= named && grid.Filled(row)[^1] < width))
                throw Guard.Invalid(
                    $"The row on {grid.Place(row)} ({grid.Quote(row)}) has {grid.Width(row):N0} fields, but {grid.Place(header)} has {width:N0}. Quote values that contain the delimiter, complete or delete the row, and check that the file is whole; if the header or delimiter was mistaken, set {FileSetting.HeaderLine} or {FileSetting.Delimiter}."
                );
        }
    }

    private static bool IsLabelledNote(ReadOnlySpan<char> text) =>
        text is ['#' or '*', ' ', ..]
        || (
            text.IndexOf(':') is > 0 and < 8 and int colon
            && text[..colon].ToString().ToUpperInvariant() is "NOTE" or "NOTES" or "SOURCE" or "SOURCES"
        );
}
