using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>The fitted rows as a panel: each unit's rows in order of time.</summary>
internal sealed class PanelRows
{
    /// <summary>Times such as 2001.1 do not differ by whole periods in binary.</summary>
    public const double TimeTolerance = 1e-9;

    private PanelRows(Partition units, double[] times, int[][] histories, double step) =>
        (Units, Times, Histories, Step) = (units, times, histories, step);

    public Partition Units { get; }

    public double[] Times { get; }

    public int[][] Histories { get; }

    /// <summary>The usual time between a unit's rows, such as 5 in a panel of every fifth year.</summary>
    public double Step { get; }

    /// <summary>
    /// The declared panel, or else the one that a pattern in time implies. Null when there is neither, or when a fitted row lacks
    /// its unit or time or shares both with another.
    /// </summary>
    public static PanelRows? Find(Sample sample, Partition clusters, Exclusion exclusion)
    {
        (string? unit, string? time) = sample.Data.TimeColumn is null
            ? (exclusion.UnitColumn, exclusion.TimeColumn)
            : (sample.Data.UnitColumn, sample.Data.TimeColumn);
        if (time is null || sample.TryTimes(time) is not { } times || (unit is not null && !sample.IsComplete(unit)))
            return null;
        Partition units = unit is null ? clusters : sample.Categories(unit, "unit");
        int[][] histories = Array.ConvertAll(units.Members, rows => (int[])[.. rows]);
        var gaps = new List<double>();
        foreach (int[] history in histories)
        {
            Array.Sort(Vectors.Gather(times, history), history);
            for (int at = 1; at < history.Length; at++)
                gaps.Add(times[history[at]] - times[history[at - 1]]);
        }

        gaps.Sort();
        return gaps.Count == 0 || gaps[0] <= TimeTolerance ? null : new PanelRows(units, times, histories, gaps[(gaps.Count - 1) / 2]);
    }

    /// <summary>Each row with its unit's row some steps earlier, where no period between them is missing.</summary>
    public IEnumerable<(int Row, int Earlier)> Lagged(int steps)
    {
        foreach (int[] history in Histories)
        {
            for (int at = steps; at < history.Length; at++)
            {
                if (Math.Abs(Times[history[at]] - Times[history[at - steps]] - steps * Step) <= TimeTolerance)
                    yield return (history[at], history[at - steps]);
            }
        }
    }

    /// <summary>Whether one row follows another of its unit by at least some time.</summary>
    public bool Follows(int later, int earlier, double lag) =>
        Units.Codes[later] == Units.Codes[earlier] && Times[later] - Times[earlier] >= lag - TimeTolerance;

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
}
