using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>The data cells of one column, indexed from 0, before anything is decided about their type.</summary>
internal abstract class CellColumn(string name, int count)
{
    public string Name => name;

    public int Count => count;

    /// <summary>A cell without its quotes and padding.</summary>
    public abstract ReadOnlySpan<char> Text(int row);

    public abstract CellKind Kind(int row);

    /// <summary>Announces a pass over every cell, for a column that would otherwise fetch them one by one.</summary>
    public virtual void Load() { }

    /// <summary>Whether the row leaves some value unquoted, so that its quotes mean something.</summary>
    public bool QuotesSelectively(int row)
    {
        (Grid grid, int at) = Locate(row);
        return grid.Filled(at).Any(column => grid[at, column].Kind != CellKind.Quoted);
    }

    /// <summary>The opening of a message about a cell.</summary>
    public Wording Describe(int row)
    {
        (Grid grid, int at) = Locate(row);
        return Wording.Of($"Column {ColumnName.Of(name)} holds '{Guard.Shorten(Text(row).ToString())}' on {grid.Place(at)}");
    }

    /// <summary>The cells as strings, one instance for each distinct value, and null where missing.</summary>
    public string?[] ToText(Func<string, bool> isMissing)
    {
        Load();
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

    /// <summary>A grid that holds the whole of a row, and the row's place in it.</summary>
    protected abstract (Grid Grid, int Row) Locate(int row);
}
