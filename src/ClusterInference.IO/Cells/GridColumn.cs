using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>The data cells of one column of a grid, indexed from 0.</summary>
internal sealed class GridColumn(Grid grid, string name, int column, int firstRow, int count)
{
    public string Name => name;

    public int Count => count;

    public Cell this[int row] => grid[firstRow + row, column];

    public ReadOnlySpan<char> Text(Cell cell) => grid.Text(cell);

    public ReadOnlySpan<char> Text(int row) => grid.Text(this[row]);

    /// <summary>Whether the row leaves some value unquoted, so that its quotes mean something.</summary>
    public bool QuotesSelectively(int row) => grid.Filled(firstRow + row).Any(at => grid[firstRow + row, at].Kind != CellKind.Quoted);

    /// <summary>The opening of a message about a cell.</summary>
    public string Describe(int row) =>
        $"Column '{Guard.Shorten(name)}' holds '{Guard.Shorten(Text(row).ToString())}' on {grid.Place(firstRow + row)}";

    /// <summary>The cells as strings, one instance for each distinct value, and null where missing.</summary>
    public string?[] ToText(Func<string, bool> isMissing)
    {
        var known = new Dictionary<string, string?>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        var texts = new string?[count];
        for (int row = 0; row < count; row++)
        {
            if (!known.TryGetValue(Text(row), out texts[row]))
            {
                string text = Text(row).ToString();
                texts[row] = known.Dictionary[text] = isMissing(text) ? null : text;
            }
        }

        return texts;
    }
}
