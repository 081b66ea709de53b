using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Reads the unit and time that a table declares, for a formula's lags, and refuses a table that is no panel.</summary>
internal sealed class DeclaredPanel
{
    private readonly Partition units;

    /// <param name="data">The table.</param>
    /// <param name="term">The term that needs it, for messages.</param>
    /// <param name="outcomes">The columns without which a row cannot be fitted.</param>
    public DeclaredPanel(Dataset data, string term, IEnumerable<Column> outcomes)
    {
        if (data.UnitColumn is null || data.TimeColumn is null)
            throw Guard.Invalid($"'{Guard.Shorten(term)}' needs to know the panel's unit and time. Declare them with {TimeSetting.Panel}.");
        Column unit = data[data.UnitColumn],
            time = data[data.TimeColumn];
        int[] placed = [.. Enumerable.Range(0, data.RowCount).Where(row => !unit.IsMissing(row) && !time.IsMissing(row))];
        Time = TimeAxis.Read(time, placed);
        int[] rows = Array.FindAll(placed, row => double.IsFinite(Time.Values[row]));
        units = unit.AsCategories(rows);
        Rows = PanelRows.Of(units.Members.Select(members => Vectors.Gather(rows, members)), Time.Values);
        if (Rows.FindRepeat() is var (a, b))
            throw Guard.Invalid(
                $"Rows {data.RowNumber(a)} and {data.RowNumber(b)} both have {unit.Name} '{unit.TextAt(a)}' and {time.Name} {time.TextAt(a)}{(time.Step is null ? "" : $", to a step of {time.Step}")}, so '{Guard.Shorten(term)}' is ambiguous. Remove the repeat or declare a finer unit."
            );

        Column[] needed = [.. outcomes.Where(column => !column.IsComplete)];
        if (Time.IsInferred && needed.Length > 0)
            Time = WithoutStrayDates(Array.FindAll(rows, row => !needed.Any(column => column.IsMissing(row))));
        Rows = Rows.CountedAs(Time.Values);
    }

    /// <summary>The rows that have a unit and a time.</summary>
    public PanelRows Rows { get; }

    /// <summary>Every row's time.</summary>
    public TimeAxis Time { get; }

    /// <summary>Units that look alike, and a period that does not suit a lag.</summary>
    /// <param name="shortest">The formula's shortest lag or lead.</param>
    public InferenceWarning[] Warnings(Call shortest)
    {
        double[] gaps = Rows.Gaps();
        return [.. units.IdWarnings, .. Time.WarningsFor($"'{Guard.Shorten(shortest.Text)}'", Math.Abs(shortest.Lag), gaps)];
    }

    /// <summary>
    /// A row that is never fitted can still supply a lag, so the whole table's frequency stands if it links the usable rows to
    /// earlier ones. If their own frequency links over twice as many, the other dates were strays.
    /// </summary>
    private TimeAxis WithoutStrayDates(int[] usable)
    {
        TimeAxis own = TimeAxis.Read(Time.Column, usable);
        int Links(TimeAxis axis) => Vectors.Gather(Rows.CountedAs(axis.Values).RowsAt(-1), usable).Count(row => row >= 0);
        return own.IsInferred && own.Period != Time.Period && Links(own) > 2 * Links(Time) ? own : Time;
    }
}
