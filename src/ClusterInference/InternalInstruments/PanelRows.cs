using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.InternalInstruments;

/// <summary>The fitted rows as a panel: each unit's rows in order of time.</summary>
internal sealed class PanelRows
{
    private PanelRows(Partition units, double[] times, int[][] histories, double step) =>
        (Units, Times, Histories, Step) = (units, times, histories, step);

    public Partition Units { get; }

    public double[] Times { get; }

    public int[][] Histories { get; }

    /// <summary>The usual time between a unit's rows, such as 5 in a panel of every fifth year.</summary>
    public double Step { get; }

    /// <summary>
    /// The declared panel, or else the one that a pattern in time implies: its units are the pattern's, the clusters or an absorbed
    /// effect, whichever first has no time twice. Null when there is none, or when a fitted row lacks its unit or time.
    /// </summary>
    public static PanelRows? Find(RegressionFit fit, Partition clusters, Exclusion exclusion)
    {
        Sample sample = fit.Sample;
        (string? unit, string? time) = sample.Data.TimeColumn is null
            ? (exclusion.UnitColumn, exclusion.TimeColumn)
            : (sample.Data.UnitColumn, sample.Data.TimeColumn);
        if (time is null || sample.TryTimes(time) is not { } times || (unit is not null && !sample.IsComplete(unit)))
            return null;
        IEnumerable<Partition> nested = fit
            .Model.Terms.Effects.Select(effect => effect.Levels)
            .Where(levels => levels.IsNestedIn(clusters));
        IEnumerable<Partition> candidates = unit is null
            ? nested.OrderBy(levels => levels.ClusterCount).Prepend(clusters)
            : [sample.Categories(unit, "unit")];
        return candidates.Select(units => TryCreate(units, times)).FirstOrDefault(panel => panel is not null);
    }

    /// <summary>Whether one row follows another of its unit by at least some time.</summary>
    public bool Follows(int later, int earlier, double lag) =>
        Units.Codes[later] == Units.Codes[earlier] && Times[later] - Times[earlier] >= lag - TimeAxis.Tolerance;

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

    private static PanelRows? TryCreate(Partition units, double[] times)
    {
        int[][] histories = Array.ConvertAll(units.Members, rows => TimeAxis.History(rows, times));
        double[] gaps = TimeAxis.GapsWithin(histories, times);
        Array.Sort(gaps);
        return gaps.Length == 0 || gaps[0] <= TimeAxis.Tolerance
            ? null
            : new PanelRows(units, times, histories, gaps[(gaps.Length - 1) / 2]);
    }
}
