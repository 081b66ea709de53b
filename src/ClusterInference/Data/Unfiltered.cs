namespace ClusterInference.Data;

/// <summary>The table that another was filtered from. Lags read it, and messages count its rows, which are the file's.</summary>
/// <param name="Table">That table, with the same columns and panel as the filtered one.</param>
/// <param name="Rows">Its rows that were kept, in increasing order.</param>
/// <param name="Condition">The filter, as it was written.</param>
internal sealed record Unfiltered(Dataset Table, int[] Rows, string Condition)
{
    public Unfiltered Changed(Func<Dataset, Dataset> change) => this with { Table = change(Table) };

    /// <summary>The same with columns that exist only on the kept rows.</summary>
    public Unfiltered With(IEnumerable<Column> columns) =>
        Changed(table => table.With(columns.Select(column => column.Spread(Rows, table.RowCount))));
}
