using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>A dataset under a fit's one row mask. Clusters, coordinates and time are all read through it.</summary>
/// <param name="data">The whole table.</param>
/// <param name="rows">The rows in use; null for all. A fit's are in increasing order.</param>
internal sealed class Sample(Dataset data, int[]? rows)
{
    public Dataset Data => data;

    public int[]? Rows => rows;

    public int Count => rows?.Length ?? data.RowCount;

    /// <summary>Null unless the rows are stand-ins for moments.</summary>
    public RowTally? Tally { get; init; }

    /// <summary>The number of real rows in use.</summary>
    public int Observations => Tally?.Clusters.RowCount ?? Count;

    public int Dropped => Tally?.Dropped ?? data.RowCount - Count;

    /// <summary>A note for each reason why rows were dropped.</summary>
    public InferenceWarning[] DropReasons { get; init; } = [];

    /// <summary>The time as the formula's lags counted it, which every later use of that column follows.</summary>
    public TimeAxis? LagTime { get; init; }

    /// <summary>What to append to a message about the rows in use, whose real cause may be the rows that are not.</summary>
    public Wording DroppedNote => DropReasons.Length == 0 ? Wording.Empty : Wording.Of($" {InferenceWarning.Joined(DropReasons)}");

    /// <summary>An error about the rows in use. Dropped rows come first, because they are the likelier cause when a sensible model fails.</summary>
    public InvalidInputException Refusal(FormattableString cause) => Refusal(Dropped == 0 ? null : DropReasons, Observations, cause);

    /// <summary>The same for rows that are not in memory. The reasons are null if no row was dropped.</summary>
    public static InvalidInputException Refusal(IEnumerable<InferenceWarning>? dropReasons, long left, FormattableString cause)
    {
        object[] before = dropReasons is null
            ? []
            : [.. dropReasons.Select(reason => reason.Wording), $"What follows is about the {Format.Count(left)} left."];
        return new InvalidInputException(Wording.Join(" ", [.. before, cause]));
    }

    /// <summary>The sample itself, for something that a fit from moments cannot give.</summary>
    /// <param name="what">That thing, as the subject of a sentence.</param>
    public Sample RealRows(string what) => Tally is null ? this : throw Tally.NeedsRows(what);

    /// <summary>The zero-based row of the table behind a row of the sample.</summary>
    public int Source(int row) => rows?[row] ?? row;

    /// <summary>A row of the sample as a message counts it.</summary>
    public int RowNumber(int row) => data.RowNumber(Source(row));

    /// <summary>The row of the sample behind a row of the table; negative if it was dropped.</summary>
    public int Position(int source) => rows is null ? source : Array.BinarySearch(rows, source);

    public Partition Categories(string column, string role) => Present(column, role).AsCategories(rows);

    public double[] Numbers(string column, string role) => Finite(Present(column, role).AsNumbers(rows), column);

    /// <summary>The times of the rows in use. Only those rows settle the length of a period.</summary>
    public TimeAxis Time(string column)
    {
        Column times = Present(column, "time");
        TimeAxis axis = LagTime?.Column == times ? LagTime : TimeAxis.Read(times, rows);
        if (axis != LagTime && axis.IsInferred && Dropped > 0)
            axis = axis with { Warnings = [.. axis.Warnings, .. TimeStepChecks.SkippedPeriods(axis)] };
        return axis with { Values = Finite(axis.Values, column) };
    }

    /// <summary>The times, or null where <see cref="Time"/> would refuse them.</summary>
    public double[]? TryTimes(string column)
    {
        try
        {
            return Time(column).Values;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Whether a column has a value in every row in use.</summary>
    public bool IsComplete(string column) =>
        data[column] is var values && (values.IsComplete || !Enumerable.Range(0, Count).Select(Source).Any(values.IsMissing));

    /// <summary>The rows to take from something given per row of the table or per row in use; null for all of it.</summary>
    public int[]? RowsOf(int length, string what) =>
        length == Count ? null
        : length == data.RowCount ? rows
        : length == data.RowCountBeforeFilters ? [.. Enumerable.Range(0, Count).Select(row => RowNumber(row) - 1)]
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
            $"Column {ColumnName.Of(column)} is {values[bad]} in row {RowNumber(bad)}. Correct that value, or drop such rows before fitting with {new SuggestedFilter($"finite({new Variable(column).Code})")}."
        );
    }

    private Column Present(string name, string role)
    {
        Column column = data[name];
        int[] missing = column.IsComplete ? [] : [.. Enumerable.Range(0, Count).Select(Source).Where(column.IsMissing)];
        return missing.Length == 0
            ? column
            : throw Guard.Invalid(
                $"The {role} column {ColumnName.Of(column.Name)} is missing in {missing.Length:N0} of the rows in use, first in row {data.RowNumber(missing[0])}. Fill in those values, or drop those rows before fitting with {new SuggestedFilter($"!missing({new Variable(column.Name).Code})")}."
            );
    }
}
