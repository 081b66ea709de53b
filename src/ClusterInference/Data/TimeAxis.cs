using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>
/// A time column counted in periods. One period is the column's declared step; failing that, 1 for numbers and the dates' own
/// frequency for dates. Lags, cutoffs in time and lengths of feedback are all in these periods.
/// </summary>
internal sealed record TimeAxis
{
    // A value within this share of a declared step from a whole period is that period, as 2019.083 is a month after 2019.
    private const double Snap = 0.05;

    // Gaps within this share of each other are alike: months and years differ in days by less.
    private const double Alike = 0.11;

    private TimeAxis(Column column, double[] values, string length) => (Column, Values, Length) = (column, values, length);

    public Column Column { get; }

    /// <summary>Each row's time in periods; NaN where missing.</summary>
    public double[] Values { get; init; }

    /// <summary>Whether the period was inferred from dates, so that other rows might give another.</summary>
    public bool IsInferred { get; private init; }

    /// <summary>One period in words, such as <c>1 year in 'date'</c>.</summary>
    public string Period => $"{Length} in '{Guard.Shorten(Column.Name)}'";

    /// <summary>What makes every distance in time doubtful, whatever it is used for.</summary>
    public InferenceWarning[] Warnings { get; init; } = [];

    private string Length { get; }

    /// <summary>Counts every row of a column.</summary>
    /// <param name="column">The time column.</param>
    /// <param name="basis">The rows that settle how it is read, or null for all. Another row that cannot be read so is NaN.</param>
    public static TimeAxis Read(Column column, int[]? basis)
    {
        double[]? days = column.Kind == ColumnKind.Date ? column.AsNumbers() : DatesInText(column, basis);
        double[] numbers = days ?? column.AsNumbers(basis),
            distinct = [.. Vectors.Gather(numbers, basis).Where(double.IsFinite).Distinct()];
        switch (column.Step)
        {
            case null when days is not null:
                (double[] counts, string length) = Periods.AtOwnFrequency(days, distinct);
                return new TimeAxis(column, counts, length) { IsInferred = true };
            case null:
                return new TimeAxis(column, numbers, "1") { Warnings = [.. PackingWarnings(column, distinct)] };
            case { Length: > 0 } step when days is not null:
                throw Guard.Invalid(
                    $"The time step is {step}, but '{column.Name}' holds dates. Use a day, week, month, quarter or year, or no step for the dates' own frequency."
                );
            case { Length: > 0 } step:
                double first = distinct.DefaultIfEmpty().Min();
                return new TimeAxis(column, Array.ConvertAll(numbers, value => Snapped((value - first) / step.Length)), step.ToString());
            case var step:
                days ??= Array.ConvertAll(numbers, Unpacker(column, distinct, step).Invoke);
                return new TimeAxis(column, Periods.OnCalendar(days, step), step.ToString());
        }
    }

    /// <summary>The gap that at least half of some gaps have; null when they are irregular.</summary>
    public static double? UsualGap(IEnumerable<double> gaps)
    {
        double[] sorted = [.. gaps.Order()];
        if (sorted.Length == 0)
            return null;
        double median = sorted[(sorted.Length - 1) / 2];
        return 2 * sorted.Count(gap => Math.Abs(gap - median) <= Alike * median) > sorted.Length ? median : null;
    }

    /// <summary>The usual gap between successive times, over all rows.</summary>
    public double? UsualGap()
    {
        double[] distinct = [.. Values.Where(double.IsFinite).Distinct().Order()];
        return UsualGap(distinct.Zip(distinct.Skip(1), (earlier, later) => later - earlier));
    }

    /// <summary>The warnings for something that reaches some periods back, when the rows are usually some other number apart.</summary>
    /// <param name="subject">What reaches back, such as a lag.</param>
    /// <param name="reach">How many periods.</param>
    /// <param name="usualGap">The rows' usual gap in periods, or null if they have none.</param>
    public InferenceWarning[] WarningsFor(string subject, double reach, double? usualGap)
    {
        if (Warnings.Length > 0 || reach == 0 || usualGap is not { } gap || Math.Abs(gap - 1) <= Alike)
            return Warnings;

        // A lag of 5 on every fifth year is meant. A stray date that shortened the period is not.
        bool reachesNothing = reach < gap * (1 - Alike);
        return reachesNothing || (Column.Step is null && (gap < 1 || IsInferred))
            ?
            [
                InferenceWarning.Of(
                    WarningKind.TimeStep,
                    $"One period is {Period}, but successive times are usually {gap:G4} periods apart, so {subject} reaches {reach / gap:G3} such steps back. If that is not meant, set the period with data.WithTimeStep (--time-step)."
                ),
            ]
            : [];
    }

    private static double Snapped(double periods) => Math.Abs(periods - Math.Round(periods)) < Snap ? Math.Round(periods) : periods;

    /// <summary>Null unless the column is text whose first value is a month, a quarter or the like.</summary>
    private static double[]? DatesInText(Column column, int[]? basis)
    {
        IEnumerable<int> present = (basis ?? Enumerable.Range(0, column.Length)).Where(row => !column.IsMissing(row));
        if (column.Kind != ColumnKind.Text || present.Take(1).All(row => double.IsNaN(DateCodes.FromText(column.TextAt(row)!))))
            return null;
        string?[] texts = column.ToText();
        Dictionary<string, double> known = texts.OfType<string>().Distinct().ToDictionary(text => text, DateCodes.FromText);
        double[] days = Array.ConvertAll(texts, text => text is null ? double.NaN : known[text]);
        foreach (int row in present.Where(row => double.IsNaN(days[row])))
            throw Guard.Invalid(
                $"The time column '{column.Name}' holds '{Guard.Shorten(texts[row]!)}' in row {row + 1}, which is not a month or a quarter like the others. Write each as 2000-09 or 2000Q3, or use a column of numbers."
            );
        return days;
    }

    private static IEnumerable<InferenceWarning> PackingWarnings(Column column, double[] distinct)
    {
        // Whole codes count correctly until they carry over, as from December to January.
        foreach ((string example, TimeStep step, Func<double, double> read) in DateCodes.Packings.OrderBy(packing => packing.Step == TimeStep.Month))
        {
            double[] days = [.. distinct.Order().Select(read)];
            if (days.Length < 3 || days.Any(double.IsNaN))
                continue;
            double[] periods = Periods.OnCalendar(days, step);
            if (Math.Abs(distinct.Max() - distinct.Min() - (periods[^1] - periods[0])) > 0.5)
                yield return InferenceWarning.Of(
                    WarningKind.TimeStep,
                    $"'{column.Name}' looks like dates written as {example}, but is counted as plain numbers, which puts some neighbouring periods at the wrong distance. Set its step to one {step.Unit} with data.WithTimeStep (--time-step {step.Unit})."
                );
            yield break;
        }
    }

    /// <summary>The one way of reading all the numbers as dates that suits a calendar step.</summary>
    private static Func<double, double> Unpacker(Column column, double[] distinct, TimeStep step)
    {
        bool fractional = distinct.Any(value => value % 1 != 0);
        IEnumerable<Func<double, double>> readers = DateCodes
            .Packings.OrderBy(packing => packing.Step != step)
            .Select(packing => packing.Read)
            .Concat(step == TimeStep.Year || (fractional && step.Months > 0) ? [DateCodes.FromFraction] : []);
        return readers.FirstOrDefault(read => distinct.All(value => !double.IsNaN(read(value))))
            ?? throw Guard.Invalid(
                $"The time step is {step}, but '{column.Name}' holds numbers such as {distinct[0]} that are not all dates like 20190930, 201909, 20193 or 2019.75. If they already count periods, leave the step out or give it as a number."
            );
    }
}
