using System.Runtime.InteropServices;
using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>The rows of a text file or worksheet that are not blank, before anything is decided about headers or types.</summary>
internal sealed class Grid(char[] buffer, int capacity = 0)
{
    private readonly List<Cell> cells = new(capacity);
    private readonly List<(int First, int Width, int Line, bool FollowsBlank)> rows = [];
    private int rowStart;
    private bool followsBlank;

    /// <summary>The characters that the cells point into.</summary>
    public char[] Buffer { get; set; } = buffer;

    /// <summary>Null for a worksheet, and for text in which no delimiter was found.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The worksheet's name; null for text.</summary>
    public string? Sheet { get; init; }

    public int RowCount => rows.Count;

    /// <summary>A cell; those past the end of a row are empty.</summary>
    public Cell this[int row, int column] => rows[row] is var at && column < at.Width ? cells[at.First + column] : default;

    public void Add(Cell cell)
    {
        cells.Add(cell);
        Limits.CheckTable(cells.Count - rowStart, cells.Count);
    }

    public void EndRow(int line)
    {
        bool blank = true;
        foreach (Cell cell in CollectionsMarshal.AsSpan(cells)[rowStart..])
            blank &= cell.Length == 0;
        if (blank)
            CollectionsMarshal.SetCount(cells, rowStart);
        else
            rows.Add((rowStart, cells.Count - rowStart, line, followsBlank));
        (rowStart, followsBlank) = (cells.Count, blank);
    }

    public ReadOnlySpan<char> Text(Cell cell) => Buffer.AsSpan(cell.Start, cell.Length);

    public ReadOnlySpan<char> Text(int row, int column) => Text(this[row, column]);

    /// <summary>A row's number of fields, empty ones included.</summary>
    public int Width(int row) => rows[row].Width;

    public int Line(int row) => rows[row].Line;

    public bool FollowsBlank(int row) => rows[row].FollowsBlank;

    /// <summary>The columns in which a row holds something; never none.</summary>
    public int[] Filled(int row) => [.. Enumerable.Range(0, Width(row)).Where(column => this[row, column].Length > 0)];

    /// <summary>A row as the user would find it.</summary>
    public string Place(int row) =>
        Sheet is null
            ? FormattableString.Invariant($"line {Line(row)}")
            : FormattableString.Invariant($"row {Line(row)} of sheet '{Guard.Shorten(Sheet)}'");

    /// <summary>The start of a row, for a message.</summary>
    public string Quote(int row) => Guard.List(Enumerable.Range(0, Width(row)).Select(column => Text(row, column).ToString()), 4);

    /// <summary>The commonest width above 1 among the first rows, the larger in a tie, and how many of them have it.</summary>
    public (int Width, int Rows) UsualWidth(int sample) =>
        rows.Take(sample)
            .Where(row => row.Width > 1)
            .CountBy(row => row.Width)
            .Select(pair => (Width: pair.Key, Rows: pair.Value))
            .OrderByDescending(pair => (pair.Rows, pair.Width))
            .FirstOrDefault((1, 0));
}
