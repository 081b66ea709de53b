using ClusterInference.IO.Cells;
using ClusterInference.IO.Tables;
using ClusterInference.Threading;

namespace ClusterInference.IO.Delimited;

/// <summary>The rows of a regular text file, which stay on disk. Each request is one parallel pass that also checks every row's width.</summary>
internal sealed class BlockBody(TextBlocks blocks, int width) : ITableBody
{
    private readonly TextBlocks blocks = blocks;

    public char? Delimiter => blocks.Delimiter;

    public CellColumn Column(string name, int index) => new BlockColumn(this, name, index);

    public NumberColumn?[] ReadNumbers(CellColumn[] columns, NumberScan rules)
    {
        NumberScan?[] whole = ByField(columns, _ => rules.Fresh());
        double[]?[] values = ByField(columns, cells => GC.AllocateUninitializedArray<double>(cells.Count));
        Work.For(blocks.Count, block =>
        {
            // A column that has failed in any block is of no more interest, so the order of the blocks does not matter.
            NumberScan?[] own = Array.ConvertAll(whole, scan => scan?.Fresh());
            new BlockReader(blocks, block).ReadNumbers(own, values);
            lock (whole)
            {
                for (int field = 0; field < width; field++)
                {
                    if (own[field] is not { } part || whole[field]?.TryMerge(part) != true)
                        whole[field] = null;
                }
            }
        });
        return
        [
            .. columns
                .Cast<BlockColumn>()
                .Select(cells => whole[cells.Index] is { } scan ? new NumberColumn(cells, scan, values[cells.Index]!) : null),
        ];
    }

    public void Load(CellColumn[] columns)
    {
        BlockColumn[] unread = [.. columns.Cast<BlockColumn>().Where(cells => cells.Loaded is null)];
        if (unread.Length == 0)
            return;
        string[]?[] texts = ByField(unread, cells => new string[cells.Count]);
        bool[]?[] quoted = ByField(unread, cells => new bool[cells.Count]);
        Work.For(blocks.Count, block => new BlockReader(blocks, block).ReadTexts(texts, quoted));
        foreach (BlockColumn cells in unread)
            cells.Loaded = (texts[cells.Index]!, quoted[cells.Index]!);
    }

    private T?[] ByField<T>(IEnumerable<CellColumn> columns, Func<CellColumn, T> make)
        where T : class
    {
        var all = new T?[width];
        foreach (BlockColumn cells in columns.Cast<BlockColumn>())
            all[cells.Index] = make(cells);
        return all;
    }

    private sealed class BlockColumn(BlockBody body, string name, int index) : CellColumn(name, body.blocks.RowCount)
    {
        public int Index => index;

        public (string[] Texts, bool[] Quoted)? Loaded { get; set; }

        public override ReadOnlySpan<char> Text(int row)
        {
            if (Loaded is { } cells)
                return cells.Texts[row];
            (Grid grid, int at) = Locate(row);
            return grid.Text(at, index);
        }

        public override CellKind Kind(int row)
        {
            if (Loaded is { } cells)
                return cells.Quoted[row] ? CellKind.Quoted : CellKind.Bare;
            (Grid grid, int at) = Locate(row);
            return grid[at, index].Kind;
        }

        public override void Load() => body.Load([this]);

        protected override (Grid Grid, int Row) Locate(int row) => body.blocks.Locate(row);
    }
}
