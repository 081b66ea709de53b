using ClusterInference.IO.Cells;
using ClusterInference.Threading;

namespace ClusterInference.IO.Tables;

/// <summary>Some rows of a grid in memory.</summary>
internal sealed class GridBody(Grid grid, int firstRow, int count) : ITableBody
{
    public char? Delimiter => grid.Delimiter;

    public CellColumn Column(string name, int index) => new GridColumn(grid, name, index, firstRow, count);

    public NumberColumn?[] ReadNumbers(CellColumn[] columns, NumberScan rules) =>
        Work.Map(columns.Length, at => NumberColumn.Read(columns[at], rules, out _));

    public void Load(CellColumn[] columns) { }
}
