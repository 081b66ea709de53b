namespace ClusterInference.Results.Descriptions;

/// <summary>Columns of cells under a header. A column of words is set flush left, and any other flush right.</summary>
internal sealed class Table
{
    private readonly bool[] flushLeft;

    /// <summary>Leaves out every column that is blank in all rows.</summary>
    public Table(Cell[] header, IEnumerable<Cell[]> rows)
    {
        Cell[][] all = [.. rows];
        int[] shown = [.. Enumerable.Range(0, header.Length).Where(column => all.Any(row => row[column].Text.Length > 0))];
        Header = [.. shown.Select(column => header[column])];
        Rows = [.. all.Select(row => shown.Select(column => row[column]).ToArray())];
        flushLeft = [.. shown.Select(column => !all.Any(row => row[column].IsFigure))];
    }

    public Cell[] Header { get; }

    public Cell[][] Rows { get; }

    /// <summary>The row above which a rule separates the summary rows, if there are any.</summary>
    public int? FooterStart { get; init; }

    public bool IsFlushLeft(int column) => flushLeft[column];
}
