using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Recognises, by its values, a column that is the outcome of the same or an earlier period, or the level of an outcome that is a
/// change. Such columns are often rounded, rescaled or logged, so the test is a nearly perfect linear fit, in levels or in logs.
/// The formula cannot show any of this, so it is a guess, and the result reports both its matches and its near misses.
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

    // A near miss leaves less than this share of the variance: whole numbers, or the tails cut off, leave a few hundredths. For the
    // present period there is no rival to compare with, and a strong predictor must not pass, so the bar is higher.
    private const double NearMiss = 0.1,
        NearMissAtPresent = 0.01;

    // The best line may be a long lag's, which has few rows, so the next best are tried too.
    private const int LinesTried = 3;

    // Other functions of the outcome cost a regression each, so they are looked for only this many steps back.
    private const int MostStepsOfFunctions = 4;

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

    /// <summary>How far a column lags an outcome, or nearly does; null if it is unlike that outcome in any form.</summary>
    /// <param name="column">A value for each row, which may be NaN.</param>
    /// <param name="outcome">The same for the outcome.</param>
    /// <param name="partners">The regressors by which the outcome may have been multiplied.</param>
    public StoredLag? Find(double[] column, double[] outcome, NamedVector[] partners)
    {
        // A copy: the column is a line in the outcome of some steps back.
        Line[] levels =
        [
            .. pairs.Select((pair, steps) => Line.Fit(steps, pair.Rows, Vectors.Gather(column, pair.Rows), outcome, pair.Earlier)),
        ];
        Line best = levels.MinBy(line => line.Misfit)!;
        if (best.Misfit < Rounding && (best.Steps == 0 || Margin * best.Misfit < levels[0].Misfit))
            return new(best.Steps * step);

        // A growth regression: the column's change is this period's outcome, or the last one's.
        Line[] changes = [.. Changes(column, outcome)];
        if (Array.Find(changes, line => line.Misfit < Rounding) is { } growth)
            return new(growth.Steps * step);

        // A near miss: one of those lines almost fits, or the column is another function of a recent outcome.
        StoredLag? Nearly(Line[] lines, string words) =>
            lines.OrderBy(line => line.Misfit).Take(LinesTried).FirstOrDefault(line => IsNearMiss(line, outcome)) is { } near
                ? new(near.Steps * step, $"{words}, with an R-squared of {Format.Fixed(1 - near.Misfit, 4)},")
                : null;
        return Nearly(levels, "nearly match")
            ?? Nearly(changes, "change in step with")
            ?? Enumerable
                .Range(0, MostStepsOfFunctions + 1)
                .Select(steps => AsFunction(column, outcome, partners, steps))
                .FirstOrDefault(found => found is not null);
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

    /// <summary>
    /// Whether a line fits well, and clearly better than one on the present outcome, which any good predictor of a persistent outcome
    /// has too. On n rows the log of the ratio of two like misfits has a standard deviation of at most 2/√n. Four of those are asked
    /// for, and a ratio of at least 2.
    /// </summary>
    private static bool IsNearMiss(Line line, double[] outcome)
    {
        if (line.Steps == 0)
            return line.Misfit < NearMissAtPresent;
        int count = line.Values.Count(value => !double.IsNaN(value));
        double leastRatio = Math.Max(2, Math.Exp(4 * 2 / Math.Sqrt(count)));
        return line.Misfit < NearMiss && leastRatio * line.Misfit < Misfit(line.Values, Vectors.Gather(outcome, line.Rows));
    }

    /// <summary>The least share of variance that a line leaves, with either side or neither in logs.</summary>
    private static double Misfit(double[] first, double[] second)
    {
        if (!Vectors.AllFinite(first) || !Vectors.AllFinite(second))
        {
            int[] complete = [.. Enumerable.Range(0, first.Length).Where(at => !double.IsNaN(first[at]) && !double.IsNaN(second[at]))];
            (first, second) = (Vectors.Gather(first, complete), Vectors.Gather(second, complete));
        }

        if (first.Length < LeastPairs)
            return 1;
        double[] Logs(double[] values) => Array.ConvertAll(values, Math.Log);
        return Math.Min(
            SmallFit.Unexplained(first, second),
            Math.Min(SmallFit.Unexplained(Logs(first), second), SmallFit.Unexplained(first, Logs(second)))
        );
    }

    /// <summary>
    /// The column's change over one step, in levels and then in logs, against this period's outcome and then the last one's.
    /// </summary>
    private IEnumerable<Line> Changes(double[] column, double[] outcome)
    {
        (int[] rows, int[] earlier) = pairs[1];
        foreach (Func<double, double> form in (Func<double, double>[])[value => value, Math.Log])
        {
            double[] changes = [.. rows.Zip(earlier, (now, before) => form(column[now]) - form(column[before]))];
            yield return Line.Fit(0, rows, changes, outcome, rows);
            yield return Line.Fit(1, rows, changes, outcome, earlier);
        }
    }

    /// <summary>The column as a polynomial or a monotone function of the outcome some steps back, or as that times a regressor.</summary>
    private StoredLag? AsFunction(double[] column, double[] outcome, NamedVector[] partners, int steps)
    {
        (int[] rows, int[] earlier) = pairs[steps];
        int[] probes = Array.FindAll(StoredFunctions.Probes(rows.Length), at => !double.IsNaN(column[rows[at]] + outcome[earlier[at]]));
        (rows, earlier) = (Vectors.Gather(rows, probes), Vectors.Gather(earlier, probes));
        (double[] values, double[] past) = (Vectors.Gather(column, rows), Vectors.Gather(outcome, earlier));
        if (values.Count(value => value != values[0]) < LeastPairs)
            return null;

        // A dummy for the largest units rises with their outcome in every period, the present one too, and is no lag.
        if (StoredFunctions.IsFunctionOf(values, past))
            return steps > 0 && StoredFunctions.IsFunctionOf(values, Vectors.Gather(outcome, rows))
                ? null
                : new(steps * step, "are a function of");

        double largest = values.Max(Math.Abs);
        bool IsProductWith(NamedVector other) =>
            Enumerable.Range(0, rows.Length).All(at => StoredFunctions.IsRounded(values[at], past[at] * other.Values[rows[at]], largest));
        return Array.Find(partners, IsProductWith) is { } partner ? new(steps * step, $"are {Guard.List([partner.Name])} times") : null;
    }

    /// <summary>How well a line in the outcome some steps back fits a column's values on some rows.</summary>
    private sealed record Line(int Steps, int[] Rows, double[] Values, double Misfit)
    {
        public static Line Fit(int steps, int[] rows, double[] values, double[] outcome, int[] earlier) =>
            new(steps, rows, values, StoredLags.Misfit(values, Vectors.Gather(outcome, earlier)));
    }
}
