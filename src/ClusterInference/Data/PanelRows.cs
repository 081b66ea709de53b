using ClusterInference.Numerics;

namespace ClusterInference.Data;

/// <summary>
/// Rows as a panel: each unit's rows in order of time. It goes by time value, so gaps and row order cannot misalign a lag.
/// </summary>
internal sealed class PanelRows
{
    private double? step;

    private PanelRows(int[][] histories, double[] times) => (Histories, Times) = (histories, times);

    /// <summary>For each unit, its rows from the earliest to the latest.</summary>
    public int[][] Histories { get; }

    /// <summary>Each row's time, in periods.</summary>
    public double[] Times { get; }

    /// <summary>Each row's unit, as an index of <see cref="Histories"/>; −1 for a row in none.</summary>
    public int[] UnitOfRow => field ??= FindUnits();

    /// <summary>The median time between a unit's rows, such as 5 in a panel of every fifth year. Some unit must have two.</summary>
    public double Step => step ??= MedianGap();

    /// <param name="units">Each unit's rows, in any order.</param>
    /// <param name="times">Each row's time.</param>
    public static PanelRows Of(IEnumerable<int[]> units, double[] times) => new([.. units.Select(rows => History(rows, times))], times);

    /// <summary>The same panel with its times counted in another period, which keeps their order.</summary>
    public PanelRows CountedAs(double[] times) => new(Histories, times);

    /// <summary>The first two rows that have the same unit and time, the lower first; null if there are none.</summary>
    public (int First, int Second)? FindRepeat()
    {
        foreach (int[] history in Histories)
        {
            for (int at = 1; at < history.Length; at++)
            {
                if (Times[history[at]] - Times[history[at - 1]] <= TimeAxis.Tolerance)
                    return (Math.Min(history[at - 1], history[at]), Math.Max(history[at - 1], history[at]));
            }
        }

        return null;
    }

    /// <summary>The times between each unit's successive rows.</summary>
    public double[] Gaps()
    {
        var gaps = new double[Histories.Sum(history => Math.Max(0, history.Length - 1))];
        int count = 0;
        foreach (int[] history in Histories)
        {
            for (int at = 1; at < history.Length; at++)
                gaps[count++] = Times[history[at]] - Times[history[at - 1]];
        }

        return gaps;
    }

    /// <summary>For each row, the same unit's row <paramref name="offset"/> periods later, or −1.</summary>
    public int[] RowsAt(double offset)
    {
        var found = new int[Times.Length];
        Array.Fill(found, -1);
        foreach (int[] history in Histories)
        {
            int at = 0;
            foreach (int row in history)
            {
                while (at < history.Length && Times[history[at]] - Times[row] < offset - TimeAxis.Tolerance)
                    at++;
                if (at < history.Length && Times[history[at]] - Times[row] <= offset + TimeAxis.Tolerance)
                    found[row] = history[at];
            }
        }

        return found;
    }

    /// <summary>Whether one row follows another of its unit by at least some time.</summary>
    public bool Follows(int later, int earlier, double lag) =>
        UnitOfRow[later] == UnitOfRow[earlier] && Times[later] - Times[earlier] >= lag - TimeAxis.Tolerance;

    /// <summary>The number of pairs of rows for which <see cref="Follows"/> holds.</summary>
    public long CountFollowing(double lag)
    {
        long count = 0;
        foreach (int[] history in Histories)
        {
            int earlier = 0;
            foreach (int row in history)
            {
                while (earlier < history.Length && Follows(row, history[earlier], lag))
                    earlier++;
                count += earlier;
            }
        }

        return count;
    }

    /// <summary>Some rows in order of time. It is the same array if they are in order already, as a panel's usually are.</summary>
    private static int[] History(int[] rows, double[] times)
    {
        bool isInOrder = true;
        for (int at = 1; isInOrder && at < rows.Length; at++)
            isInOrder = times[rows[at - 1]] < times[rows[at]];
        if (isInOrder)
            return rows;
        int[] history = [.. rows];
        Array.Sort(Vectors.Gather(times, history), history);
        return history;
    }

    private double MedianGap()
    {
        double[] gaps = Gaps();
        Array.Sort(gaps);
        return gaps[(gaps.Length - 1) / 2];
    }

    private int[] FindUnits()
    {
        var units = new int[Times.Length];
        Array.Fill(units, -1);
        foreach ((int unit, int[] history) in Histories.Index())
        {
            foreach (int row in history)
                units[row] = unit;
        }

        return units;
    }
}
