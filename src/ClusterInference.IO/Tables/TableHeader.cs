using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Tables;

/// <summary>The row of a grid that names the columns, or that gives only their number if the options say that there are no names.</summary>
internal sealed class TableHeader
{
    private readonly Grid grid;
    private readonly int[] wordColumns;

    public TableHeader(Grid grid, DataFileOptions options)
    {
        this.grid = grid;
        Row = options.HeaderLine is null ? TableLayout.SkipTitles(grid) : 0;
        FirstDataRow = options.HeaderLine == 0 ? 0 : Row + 1;
        if (options.HeaderLine is null)
            RefuseNumbers();
        Names = [.. Enumerable.Range(0, grid.Width(Row)).Select(column => FirstDataRow == 0 ? "" : grid.Text(Row, column).ToString())];
        wordColumns =
        [
            .. Enumerable.Range(0, Names.Length).Where(column => Names[column].Length > 0 && !NumberText.IsNumber(Names[column])),
        ];
    }

    public int Row { get; }

    public int FirstDataRow { get; }

    /// <summary>Each field's name as written, which may be empty.</summary>
    public string[] Names { get; }

    /// <summary>The names that are not numbers, by which a repeat of the header is known.</summary>
    public IEnumerable<string> Words => wordColumns.Select(column => Names[column]);

    /// <summary>The first of some rows that repeats the header, or −1.</summary>
    public int FindRepeat(Grid rows, int start, int end)
    {
        for (int row = start; row < end && wordColumns.Length > 1; row++)
        {
            int same = 0;
            while (same < wordColumns.Length && rows.Text(row, wordColumns[same]).SequenceEqual(Names[wordColumns[same]]))
                same++;
            if (same == wordColumns.Length)
                return row;
        }

        return -1;
    }

    /// <summary>Taking an observation for the header would lose it. Years may name columns, so a few whole numbers pass on the first row.</summary>
    private void RefuseNumbers()
    {
        NumberShape[] shapes = [.. grid.Filled(Row).Select(column => NumberText.Read(grid.Text(Row, column)).Shape)];
        if (
            !shapes.Contains(NumberShape.NotANumber) || shapes.Any(shape => shape > (Row == 0 ? NumberShape.Plain : NumberShape.NotANumber))
        )
            throw Guard.Invalid(
                $"The header seems to be {grid.Place(Row)} ({grid.Quote(Row)}), but it holds numbers where names belong. Set {FileSetting.HeaderLine} to the line of the names, or to 0 if there are none, and check {FileSetting.Delimiter}."
            );
    }
}
