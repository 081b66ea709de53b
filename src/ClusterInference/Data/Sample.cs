using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>A dataset under a fit's one row mask. Clusters, coordinates and time are all read through it.</summary>
/// <param name="data">The whole table.</param>
/// <param name="rows">The rows in use, in increasing order; null for all.</param>
internal sealed class Sample(Dataset data, int[]? rows)
{
    public Dataset Data => data;

    public int[]? Rows => rows;

    public int Count => rows?.Length ?? data.RowCount;

    public int Dropped => data.RowCount - Count;

    /// <summary>The zero-based row of the table behind a row of the sample.</summary>
    public int Source(int row) => rows?[row] ?? row;

    public Partition Categories(string column, string role) => Present(column, role).AsCategories(rows);

    public double[] Numbers(string column, string role) => Finite(Present(column, role).AsNumbers(), column);

    public double[] Times(string column) => Finite(Present(column, "time").AsTime(), column);

    /// <summary>Whether a column has a value in every row in use.</summary>
    public bool IsComplete(string column) =>
        data[column] is var values && (values.IsComplete || !Enumerable.Range(0, Count).Select(Source).Any(values.IsMissing));

    /// <summary>The times, or null where <see cref="Times"/> would refuse them.</summary>
    public double[]? TryTimes(string column)
    {
        try
        {
            return Times(column);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>The rows to take from something given per row of the table or per row in use; null for all of it.</summary>
    public int[]? RowsOf(int length, string what) =>
        length == Count ? null
        : length == data.RowCount ? rows
        : throw Guard.Invalid(
            $"{what} has {length:N0} rows, but the data have {data.RowCount:N0} and the fit uses {Count:N0}. Give one value per row."
        );

    private double[] Finite(double[] all, string column)
    {
        double[] values = Vectors.Gather(all, rows);
        if (Vectors.AllFinite(values))
            return values;
        int bad = Array.FindIndex(values, value => !double.IsFinite(value));
        throw Guard.Invalid(
            $"Column '{column}' is {values[bad]} in row {Source(bad) + 1}. Correct that value or drop the row before fitting."
        );
    }

    private Column Present(string name, string role)
    {
        Column column = data[name];
        int[] missing = column.IsComplete ? [] : [.. Enumerable.Range(0, Count).Select(Source).Where(column.IsMissing)];
        return missing.Length == 0
            ? column
            : throw Guard.Invalid(
                $"The {role} column '{column.Name}' is missing in {missing.Length:N0} of the rows in use, first in row {missing[0] + 1}. Fill in those values, or drop those rows before fitting."
            );
    }
}
