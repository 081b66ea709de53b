namespace ClusterInference.IO.Cells;

/// <summary>One column of a grid, below its header.</summary>
internal sealed class GridColumn(Grid grid, string name, int column, int firstRow, int count) : CellColumn(name, count)
{
    public override ReadOnlySpan<char> Text(int row) => grid.Text(firstRow + row, column);

    public override CellKind Kind(int row) => grid[firstRow + row, column].Kind;

    protected override (Grid Grid, int Row) Locate(int row) => (grid, firstRow + row);
}
