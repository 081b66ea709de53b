using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.Spatial;

/// <summary>Where one coordinate, id or time comes from: given values, or a column of a given table, or else of the fit's table.</summary>
internal sealed record LocationAxis(string Name, double[]? Values, Dataset? Table = null)
{
    /// <summary>The table and its rows that hold this axis's values for a sample, or with no sample, all of them.</summary>
    public Sample RowsFor(Sample? sample)
    {
        if (Values is not null)
            return new Sample(new Dataset(new Column(Name, ColumnKind.Number, Values, null)), sample?.RowsOf(Values.Length, $"'{Name}'"));
        if (Table is null)
            return sample
                ?? throw Guard.Invalid(
                    $"The locations name the column {ColumnName.Of(Name)}, but there is no table to read it from. Call ReadFrom(data) on them, or give arrays."
                );
        if (sample is null || sample.Data == Table)
            return sample ?? new Sample(Table, null);
        Column column = Table[Name];
        int[] rows = new RowOrigin(new Sample(Table, null), [column.Name]).Find(sample, (a, b) => column.HasSameValue(a, column, b))
            ?? throw Guard.Invalid(
                $"'{Name}' was read from a table of {Table.RowCount:N0} rows, which does not hold the {sample.Count:N0} that this fit uses. Name the columns without ReadFrom, so that they are read from the fit's own table."
            );
        return new Sample(Table, rows);
    }

    public TimeAxis ReadTime(Sample? sample) => RowsFor(sample).Time(Name);
}
