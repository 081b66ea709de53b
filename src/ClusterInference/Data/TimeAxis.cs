using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>
/// A time column counted in periods. One period is the column's declared step; failing that, 1 for numbers and the dates' own
/// frequency for dates. Lags, cutoffs in time and lengths of feedback are all in these periods.
/// </summary>
internal sealed record TimeAxis
{
    /// <summary>Times closer than this many periods are equal: 2001.1 and 2002.1 do not differ by exactly 1 in binary.</summary>
    public const double Tolerance = 1e-9;

    // A gap within this share of a declared step from a whole number of them is whole, as 2019.083 is a month after 2019.
    private const double Snap = 0.05;

    private TimeAxis(Column column, double[] values, string length) => (Column, Values, Length) = (column, values, length);

    public Column Column { get; private init; }

    /// <summary>Each row's time in periods; NaN where missing.</summary>
    public double[] Values { get; init; }

    /// <summary>Whether the period was inferred from dates, so that other rows might give another.</summary>
    public bool IsInferred { get; private init; }

    /// <summary>One period in words, such as <c>1 year in 'date'</c>.</summary>
    public string Period => $"{Length} in '{Guard.Shorten(Column.Name)}'";

    /// <summary>What makes every distance in time doubtful, whatever it is used for.</summary>
    public InferenceWarning[] Warnings { get; init; } = [];

    private string Length { get; }

    /// <summary>The same times on some of the rows, which another column holds.</summary>
    public TimeAxis On(Column column, int[] rows) => this with { Column = column, Values = Vectors.Gather(Values, rows) };

    /// <summary>Counts every row of a column.</summary>
    /// <param name="column">The time column.</param>
    /// <param name="basis">The rows that settle how it is read, or null for all. Another row that cannot be read so is NaN.</param>
    public static TimeAxis Read(Column column, int[]? basis)
    {
        double[]? days = column.Kind == ColumnKind.Date ? column.AsNumbers() : DatesInText(column, basis);
        double[] numbers = days ?? column.AsWritten(basis),
            distinct = [.. Vectors.Gather(numbers, basis).Where(double.IsFinite).Distinct()];
        switch (column.Step)
        {
            case null when days is not null:
                (double[] counts, string length) = Periods.AtOwnFrequency(days, distinct);
                return new TimeAxis(column, counts, length) { IsInferred = true };
            case null:
                return new TimeAxis(column, numbers, "1") { Warnings = [.. TimeStepChecks.OfPacking(column, distinct)] };
            case { Length: > 0 } step when days is not null:
                throw Guard.Invalid(
                    $"The time step is {step}, but {ColumnName.Of(column.Name)} holds dates. Use a day, week, month, quarter or year, or no step for the dates' own frequency."
                );
            case { Length: > 0 } step:
                return new TimeAxis(column, InSteps(numbers, distinct, step.Length), step.ToString());
            case var step:
                days ??= Array.ConvertAll(numbers, Unpacker(column, distinct, step).Invoke);
                return new TimeAxis(column, Periods.OnCalendar(days, step), step.ToString());
        }
    }

    /// <summary>The gaps between each group's successive times. If most rows are their group's only one, those between all the times.</summary>
    public double[] GapsWithin(Partition groups)
    {
        double[] within = [.. groups.Members.SelectMany(rows => Gaps(Vectors.Gather(Values, rows)))];
        return within.Length >= groups.ClusterCount / 2.0 ? within : Gaps(Values);
    }

    /// <summary>The gaps between successive distinct times.</summary>
    public static double[] Gaps(double[] times)
    {
        double[] distinct = [.. times.Where(double.IsFinite).Distinct().Order()];
        return [.. distinct.Zip(distinct.Skip(1), (earlier, later) => later - earlier)];
    }

    /// <summary>The warnings for something that reaches some periods back.</summary>
    /// <param name="subject">What reaches back, such as a lag.</param>
    /// <param name="reach">How many periods.</param>
    /// <param name="gaps">The periods between successive rows.</param>
    public InferenceWarning[] WarningsFor(string subject, double reach, double[] gaps) =>
        Warnings.Length > 0 || reach == 0
            ? Warnings
            : [.. TimeStepChecks.OfReach(this, subject, reach, gaps).Concat(TimeStepChecks.RecurringBreaks(this)).Take(1)];

    /// <summary>Steps since the first time. If every gap is nearly whole they are added up as whole, so that a rounded step cannot drift.</summary>
    private static double[] InSteps(double[] numbers, double[] distinct, double length)
    {
        double[] sorted = [.. distinct.Order()],
            gaps = Vectors.Scaled(Gaps(sorted), 1 / length);
        if (sorted.Length == 0 || gaps.Any(gap => gap < 0.5 || Math.Abs(gap - Math.Round(gap)) >= Snap))
            return Array.ConvertAll(numbers, value => (value - sorted.FirstOrDefault()) / length);
        var counts = new double[sorted.Length];
        for (int at = 1; at < counts.Length; at++)
            counts[at] = counts[at - 1] + Math.Round(gaps[at - 1]);
        return Array.ConvertAll(numbers, value => Array.BinarySearch(sorted, value) is >= 0 and int at ? counts[at] : double.NaN);
    }

    /// <summary>Null unless the column is text whose first value is a month, a quarter or a fiscal year.</summary>
    private static double[]? DatesInText(Column column, int[]? basis)
    {
        if (column.Kind != ColumnKind.Text)
            return null;
        string?[] texts = column.ToText();
        int[] present = [.. (basis ?? Enumerable.Range(0, column.Length)).Where(row => texts[row] is not null)];
        string[] distinct = [.. present.Select(row => texts[row]!).Distinct()];
        bool areFiscalYears = distinct.Length > 1 && distinct.All(text => !double.IsNaN(DateText.FromFiscalYear(text)));
        Func<string, double> read = areFiscalYears ? DateText.FromFiscalYear : DateText.FromPeriod;
        if (distinct.Length == 0 || double.IsNaN(read(distinct[0])))
            return null;
        Dictionary<string, double> known = texts.OfType<string>().Distinct().ToDictionary(text => text, read);
        double[] days = Array.ConvertAll(texts, text => text is null ? double.NaN : known[text]);
        foreach (int row in present.Where(row => double.IsNaN(days[row])))
            throw Guard.Invalid(
                $"The time column {ColumnName.Of(column.Name)} holds '{Guard.Shorten(texts[row]!)}' in row {column.RowNumber(row)}, which is not a month or a quarter like the others. Write each as 2000-09 or 2000Q3, or use a column of numbers."
            );
        return days;
    }

    /// <summary>The one way of reading all the numbers as dates that suits a calendar step.</summary>
    private static Func<double, double> Unpacker(Column column, double[] distinct, TimeStep step)
    {
        bool fractional = distinct.Any(value => value % 1 != 0);
        IEnumerable<Func<double, double>> readers = PackedDates
            .Packings.OrderBy(packing => packing.Step != step)
            .Select(packing => packing.Read)
            .Concat(step == TimeStep.Year || (fractional && step.Months > 0) ? [PackedDates.FromFraction] : []);
        return readers.FirstOrDefault(read => distinct.All(value => !double.IsNaN(read(value))))
            ?? throw Guard.Invalid(
                $"The time step is {step}, but {ColumnName.Of(column.Name)} holds numbers such as {distinct[0]} that are not all dates like 20190930, 201909, 20193 or 2019.75. If they already count periods, leave the step out or give it as a number."
            );
    }
}
