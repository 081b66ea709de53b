using ClusterInference.Numerics;

namespace ClusterInference.Data.Formulas;

/// <summary>Finds a unit's row at another time. It goes by time value, so gaps and row order cannot misalign a lag.</summary>
internal sealed class PanelIndex
{
    // Times such as 2001.1 do not differ by exactly 1 in binary.
    private const double Tolerance = 1e-9;

    private readonly double[] times;
    private readonly int[][] histories;

    public PanelIndex(Dataset data, string term)
    {
        if (data.UnitColumn is null || data.TimeColumn is null)
            throw Guard.Invalid(
                $"'{Guard.Shorten(term)}' needs to know the panel's unit and time. Declare them with data.WithPanel(unit, time), or --unit and --time."
            );
        Column unit = data[data.UnitColumn],
            time = data[data.TimeColumn];
        times = time.AsTime();
        int[] rows = [.. Enumerable.Range(0, data.RowCount).Where(row => !unit.IsMissing(row) && double.IsFinite(times[row]))];
        histories = [.. unit.AsCategories(rows).Members.Select(members => Vectors.Gather(rows, members))];
        foreach (int[] history in histories)
        {
            Array.Sort(Vectors.Gather(times, history), history);
            for (int at = 1; at < history.Length; at++)
            {
                (int a, int b) = (Math.Min(history[at - 1], history[at]), Math.Max(history[at - 1], history[at]));
                if (Math.Abs(times[a] - times[b]) <= Tolerance)
                    throw Guard.Invalid(
                        $"Rows {a + 1} and {b + 1} both have {unit.Name} '{unit.TextAt(a)}' and {time.Name} {time.TextAt(a)}, so '{Guard.Shorten(term)}' is ambiguous. Remove the repeat or declare a finer unit."
                    );
            }
        }
    }

    /// <summary>For each row, the same unit's row <paramref name="offset"/> periods later, or −1.</summary>
    public int[] RowsAt(double offset)
    {
        var found = new int[times.Length];
        Array.Fill(found, -1);
        foreach (int[] history in histories)
        {
            int at = 0;
            foreach (int row in history)
            {
                while (at < history.Length && times[history[at]] - times[row] < offset - Tolerance)
                    at++;
                if (at < history.Length && times[history[at]] - times[row] <= offset + Tolerance)
                    found[row] = history[at];
            }
        }

        return found;
    }
}
