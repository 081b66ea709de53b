using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data.Formulas;

/// <summary>Finds a unit's row at another time. It goes by time value, so gaps and row order cannot misalign a lag.</summary>
internal sealed class PanelIndex
{
    private readonly Partition units;
    private readonly int[][] histories;

    /// <param name="data">The table.</param>
    /// <param name="term">The term that needs it, for messages.</param>
    /// <param name="outcomes">The columns without which a row cannot be fitted.</param>
    public PanelIndex(Dataset data, string term, IEnumerable<Column> outcomes)
    {
        if (data.UnitColumn is null || data.TimeColumn is null)
            throw Guard.Invalid($"'{Guard.Shorten(term)}' needs to know the panel's unit and time. Declare them with {TimeSetting.Panel}.");
        Column unit = data[data.UnitColumn],
            time = data[data.TimeColumn];
        int[] placed = [.. Enumerable.Range(0, data.RowCount).Where(row => !unit.IsMissing(row) && !time.IsMissing(row))];
        Time = TimeAxis.Read(time, placed);
        int[] rows = Array.FindAll(placed, row => double.IsFinite(Time.Values[row]));
        units = unit.AsCategories(rows);
        histories = [.. units.Members.Select(members => TimeAxis.History(Vectors.Gather(rows, members), Time.Values))];
        foreach (int[] history in histories)
        {
            for (int at = 1; at < history.Length; at++)
            {
                (int a, int b) = (Math.Min(history[at - 1], history[at]), Math.Max(history[at - 1], history[at]));
                if (Math.Abs(Time.Values[a] - Time.Values[b]) <= TimeAxis.Tolerance)
                    throw Guard.Invalid(
                        $"Rows {data.RowNumber(a)} and {data.RowNumber(b)} both have {unit.Name} '{unit.TextAt(a)}' and {time.Name} {time.TextAt(a)}{(time.Step is null ? "" : $", to a step of {time.Step}")}, so '{Guard.Shorten(term)}' is ambiguous. Remove the repeat or declare a finer unit."
                    );
            }
        }

        Column[] needed = [.. outcomes.Where(column => !column.IsComplete)];
        if (Time.IsInferred && needed.Length > 0)
            Time = WithoutStrayDates(Array.FindAll(rows, row => !needed.Any(column => column.IsMissing(row))));
    }

    /// <summary>Every row's time.</summary>
    public TimeAxis Time { get; }

    /// <summary>Units that look alike, and a period that does not suit a lag.</summary>
    /// <param name="shortest">The formula's shortest lag or lead.</param>
    public InferenceWarning[] Warnings(Call shortest)
    {
        double[] gaps = TimeAxis.GapsWithin(histories, Time.Values);
        return [.. units.IdWarnings, .. Time.WarningsFor($"'{Guard.Shorten(shortest.Text)}'", Math.Abs(shortest.Lag), gaps)];
    }

    /// <summary>For each row, the same unit's row <paramref name="offset"/> periods later, or −1.</summary>
    public int[] RowsAt(double offset) => RowsAt(Time.Values, offset);

    /// <summary>
    /// A row that is never fitted can still supply a lag, so the whole table's frequency stands if it links the usable rows to
    /// earlier ones. If their own frequency links over twice as many, the other dates were strays.
    /// </summary>
    private TimeAxis WithoutStrayDates(int[] usable)
    {
        TimeAxis own = TimeAxis.Read(Time.Column, usable);
        int Links(TimeAxis axis) => Vectors.Gather(RowsAt(axis.Values, -1), usable).Count(row => row >= 0);
        return own.IsInferred && own.Period != Time.Period && Links(own) > 2 * Links(Time) ? own : Time;
    }

    private int[] RowsAt(double[] times, double offset)
    {
        var found = new int[times.Length];
        Array.Fill(found, -1);
        foreach (int[] history in histories)
        {
            int at = 0;
            foreach (int row in history)
            {
                while (at < history.Length && times[history[at]] - times[row] < offset - TimeAxis.Tolerance)
                    at++;
                if (at < history.Length && times[history[at]] - times[row] <= offset + TimeAxis.Tolerance)
                    found[row] = history[at];
            }
        }

        return found;
    }
}
