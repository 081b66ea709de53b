using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Tables;

/// <summary>The rows under a header. Columns are asked for together, so that a file that is not in memory is passed over only once.</summary>
internal interface ITableBody
{
    /// <summary>Null for a worksheet, and for text in which no delimiter was found.</summary>
    char? Delimiter { get; }

    CellColumn Column(string name, int index);

    /// <summary>Each column as numbers, or null if some cell is not a number like the others.</summary>
    NumberColumn?[] ReadNumbers(CellColumn[] columns, NumberScan rules);

    /// <summary>Announces a pass over the text of these columns.</summary>
    void Load(CellColumn[] columns);
}
