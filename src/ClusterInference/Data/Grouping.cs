using ClusterInference.Guards;
using ClusterInference.Results;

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
    /// <param name="partition">One from any result, whose rows are found again, or your own with an entry per row of the data or of the fit.</param>
    public static implicit operator Grouping(Partition partition) => FromPartition(partition);

    /// <summary>Clusters named by a column, read on the rows that the fit uses.</summary>
    /// <param name="column">The column's name.</param>
    public static Grouping FromColumn(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return new Grouping(column, null);
    }

    /// <summary>Clusters given row by row.</summary>
    /// <param name="partition">One from any result, whose rows are found again, or your own with an entry per row of the data or of the fit.</param>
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
        if (sample.Tally is { } tally)
        {
            bool isOwn = partition is null ? Names.AreAlike(column!, tally.ClusterColumn) : partition == tally.Clusters;
            return isOwn ? tally.Clusters : throw tally.NeedsRows($"Grouping by '{this}'");
        }

        if (partition is { IsOfStandIns: true })
            throw Guard.Invalid($"The partition comes from moments, so it assigns no rows. Name the column of clusters instead.");
        if (partition is null)
        {
            string name = sample.Data[column!].Name;
            return sample.Categories(name, role).From(new RowOrigin(sample, [name]), new ClusterSource(name));
        }

        if (partition.Origin is not { } origin)
            return partition.Take(sample.RowsOf(partition.RowCount, "The partition")).From(new RowOrigin(sample, []));
        if (origin.Sample == sample)
            return partition;
        int[] rows = origin.Find(sample, (a, b) => partition.Codes[a] == partition.Codes[b])
            ?? throw Guard.Invalid(
                $"The partition was made for other rows than this fit uses: some of the fit's {sample.Count:N0} are not among its {partition.RowCount:N0}, or were moved and changed beyond recognition. Make it again from this fit; or, if it does follow the fit row by row, pass Partition.FromLabels(partition.Assignments)."
            );
        return partition.Take(rows).From(origin with { Sample = sample });
    }

    /// <summary>The clusters of the sample's rows: at least two.</summary>
    internal Partition Clusters(Sample sample) =>
        Groups(sample, "cluster") is { ClusterCount: > 1 } clusters
            ? clusters
            : throw Guard.Invalid(
                $"'{this}' puts every fitted row in one cluster, which leaves no variation between clusters to measure. Use at least two clusters.{sample.DroppedNote}"
            );
}
