using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>Says which cluster each row is in. Pass a column's name or a <see cref="Partition"/> wherever one is expected.</summary>
public sealed class Grouping
{
    private readonly string? column;
    private readonly Partition? partition;

    private Grouping(string? column, Partition? partition) => (this.column, this.partition) = (column, partition);

    /// <summary>Clusters named by a column, read on the rows that the fit uses.</summary>
    /// <param name="column">The column's name.</param>
    public static implicit operator Grouping(string column) => FromColumn(column);

    /// <summary>Clusters given row by row.</summary>
    /// <param name="partition">One entry per row of the data, or per row that the fit uses.</param>
    public static implicit operator Grouping(Partition partition) => FromPartition(partition);

    /// <summary>Clusters named by a column, read on the rows that the fit uses.</summary>
    /// <param name="column">The column's name.</param>
    public static Grouping FromColumn(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return new Grouping(column, null);
    }

    /// <summary>Clusters given row by row.</summary>
    /// <param name="partition">One entry per row of the data, or per row that the fit uses.</param>
    public static Grouping FromPartition(Partition partition)
    {
        ArgumentNullException.ThrowIfNull(partition);
        return new Grouping(null, partition);
    }

    /// <summary>The column's name, or the partition's size.</summary>
    public override string ToString() => column ?? partition!.ToString();

    /// <summary>The groups of the sample's rows, however few.</summary>
    internal Partition Groups(Sample sample, string role)
    {
        if (partition is null)
            return sample.Categories(column!, role);
        if (
            partition.Origin is { Rows: { } learnedOn } origin
            && origin.Data.RowCount == sample.Data.RowCount
            && !learnedOn.AsSpan().SequenceEqual(sample.Rows)
        )
            throw Guard.Invalid(
                $"The partition was learned on other rows than this fit uses: the two fits drop different ones. Learn it again, or drop those rows from the data first."
            );
        return partition.Take(sample.RowsOf(partition.RowCount, "The partition"));
    }

    /// <summary>The clusters of the sample's rows: at least two.</summary>
    internal Partition Clusters(Sample sample) =>
        Groups(sample, "cluster") is { ClusterCount: > 1 } clusters
            ? clusters
            : throw Guard.Invalid(
                $"'{this}' puts every fitted row in one cluster, which leaves no variation between clusters to measure. Use at least two clusters."
            );
}
