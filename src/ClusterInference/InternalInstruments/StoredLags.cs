using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Recognises, by its values, a column that is the outcome of the same or an earlier period, or the level of an outcome that is a
/// change. Such columns are often rounded, rescaled or logged, so the test is a nearly perfect linear fit, in levels or in logs.
/// </summary>
internal sealed class StoredLags
{
    private const int MostSteps = 24;

    // Evenly spaced units with about this many rows settle it. Fewer pairs than the least could fit by chance.
    private const int RowsLookedAt = 2_000,
        LeastPairs = 12;

    // Rounding to about three digits leaves less than this share of a variance.
    private const double Rounding = 1e-4;

    // An earlier period must fit this many times better than the present one, which a persistent outcome makes a close rival.
    private const double Margin = 20;

    private readonly double step;

    // For 0, 1, 2, … steps: rows, and their units' rows that many steps earlier.
    private readonly (int[] Rows, int[] Earlier)[] pairs;

    public StoredLags(PanelRows panel)
    {
        int stride = Math.Clamp(panel.Times.Length / RowsLookedAt, 1, panel.Histories.Length);
        int[][] histories = [.. panel.Histories.Where(history => history.Length > 1).Where((_, unit) => unit % stride == 0)];
        (int[], int[]) Lagged(int steps)
        {
            // Interview dates wander, so a gap need only be nearer to this many steps than to any other number.
            (int Row, int Earlier)[] found =
            [
                .. histories
                    .SelectMany(history => history.Skip(steps).Zip(history))
                    .Where(pair => Math.Abs(panel.Times[pair.First] - panel.Times[pair.Second] - steps * panel.Step) < panel.Step / 2),
            ];
            return ([.. found.Select(pair => pair.Row)], [.. found.Select(pair => pair.Earlier)]);
        }

        (step, pairs) = (panel.Step, [.. Enumerable.Range(0, MostSteps + 1).Select(Lagged)]);
    }

    /// <summary>How far a column lags an outcome, in periods; null if it is not that outcome in any form.</summary>
    public double? Find(double[] column, double[] outcome)
    {
        double[] misfits = [.. pairs.Select(pair => Misfit(Vectors.Gather(column, pair.Rows), Vectors.Gather(outcome, pair.Earlier)))];
        int best = Array.IndexOf(misfits, misfits.Min());
        if (misfits[best] < Rounding && (best == 0 || Margin * misfits[best] < misfits[0]))
            return best * step;

        // A growth regression: the column's change is this period's outcome, or the last one's.
        (int[] rows, int[] earlier) = pairs[1];
        foreach (Func<double, double> form in (Func<double, double>[])[value => value, Math.Log])
        {
            double[] changes = [.. rows.Zip(earlier, (now, before) => form(column[now]) - form(column[before]))];
            if (Misfit(changes, Vectors.Gather(outcome, rows)) < Rounding)
                return 0;
            if (Misfit(changes, Vectors.Gather(outcome, earlier)) < Rounding)
                return step;
        }

        return null;
    }

    /// <summary>Whether a column is the outcome itself some periods earlier, to rounding, and not rescaled.</summary>
    public bool IsCopy(double[] column, double[] outcome, double lag)
    {
        if (pairs.ElementAtOrDefault((int)Math.Round(lag / step)) is not ({ Length: >= LeastPairs } rows, var earlier))
            return false;
        double[] original = Vectors.Gather(outcome, earlier);
        double mean = original.Average();
        return rows.Zip(original, (row, value) => Math.Pow(column[row] - value, 2)).Sum()
            < Rounding * original.Sum(value => Math.Pow(value - mean, 2));
    }

    /// <summary>The least share of variance that a line leaves, with either side or neither in logs.</summary>
    private static double Misfit(double[] first, double[] second)
    {
        int[] complete = [.. Enumerable.Range(0, first.Length).Where(at => !double.IsNaN(first[at]) && !double.IsNaN(second[at]))];
        if (complete.Length < LeastPairs)
            return 1;
        (first, second) = (Vectors.Gather(first, complete), Vectors.Gather(second, complete));
        double[] Logs(double[] values) => Array.ConvertAll(values, Math.Log);
        return Math.Min(
            SmallFit.Unexplained(first, second),
            Math.Min(SmallFit.Unexplained(Logs(first), second), SmallFit.Unexplained(first, Logs(second)))
        );
    }
}
