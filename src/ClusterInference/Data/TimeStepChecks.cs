using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>Signs that one period is not what the user means by it.</summary>
internal static class TimeStepChecks
{
    // Gaps within this share of each other are alike: months and years differ in days by less.
    private const double Alike = 0.11;

    /// <summary>Numbers that are dates, such as 201909, count correctly only until they carry over, as from December to January.</summary>
    public static IEnumerable<InferenceWarning> OfPacking(Column column, double[] distinct)
    {
        // Quarters come first, because codes that end in 1 to 4 would pass for months too.
        var packings = PackedDates.Packings.OrderBy(packing => packing.Step == TimeStep.Month);
        foreach ((string example, TimeStep step, Func<double, double> read) in packings)
        {
            if (distinct.Length < 3 || distinct.Any(code => double.IsNaN(read(code))))
                continue;
            double[] periods = Periods.OnCalendar(Array.ConvertAll(distinct, read.Invoke), step);
            if (Math.Abs(distinct.Max() - distinct.Min() - (periods.Max() - periods.Min())) > 0.5)
                yield return InferenceWarning.Of(
                    WarningKind.TimeStep,
                    $"{ColumnName.Of(column.Name)} looks like dates written as {example}, but is counted as plain numbers, which puts some neighbouring periods at the wrong distance. If so, set its step to one {step.Unit} with {TimeSetting.StepOf(step.Unit!)}."
                );
            yield break;
        }
    }

    /// <summary>A lag of 5 on every fifth year is meant. One that falls short of the last row, or counts a period that a stray date set, is not.</summary>
    public static IEnumerable<InferenceWarning> OfReach(TimeAxis axis, string subject, double reach, double[] gaps)
    {
        if (gaps.Length == 0)
            yield break;
        (double gap, bool isRegular) = Usual(gaps);
        bool fallsShort = reach < gap * (1 - Alike),
            isOddPeriod = isRegular && axis.Column.Step is null && (gap < 1 || axis.IsInferred);
        if (Math.Abs(gap - 1) > Alike && (fallsShort || isOddPeriod))
            yield return InferenceWarning.Of(
                WarningKind.TimeStep,
                $"One period is {axis.Period}, but successive times are usually {gap:G4} periods apart, so {subject} reaches {reach / gap:G3} such steps back. If that is not meant, set the period with {TimeSetting.Step}."
            );
    }

    /// <summary>Runs of periods with like breaks between them: weekends, or codes such as 1912 and 2001 for two months in a row.</summary>
    public static IEnumerable<InferenceWarning> RecurringBreaks(TimeAxis axis)
    {
        // The least jump of a two-digit code that carries over, from week 53 to week 1.
        const double CarryOver = 48;
        double[] gaps = TimeAxis.Gaps(axis.Values);
        int[] breaks = [.. Enumerable.Range(0, gaps.Length).Where(at => gaps[at] > 1 + Alike)];
        if (breaks.Length == 0 || 2 * breaks.Length > gaps.Length || Math.Abs(Usual(gaps).Gap - 1) > Alike)
            yield break;
        (double jump, bool jumpsAreAlike) = Usual([.. breaks.Select(at => gaps[at])]);
        double[] runs = [.. breaks.Zip(breaks.Skip(1), (earlier, later) => (double)(later - earlier))];
        bool recurs = runs.Length >= 2 && Usual(runs) is (> 1, true) && jumpsAreAlike;
        if (recurs || (jump is >= CarryOver and < 100 && !axis.IsInferred))
            yield return InferenceWarning.Of(
                WarningKind.TimeStep,
                $"One period is {axis.Period}, but the times jump by {jump:G4} periods between runs, as over weekends or where a code carries over to the next year. Lags and cutoffs count each jump in full. If the runs follow on directly, number the periods 1, 2, 3 and so on."
            );
    }

    /// <summary>A table with a regular calendar of its own, as when an outcome is recorded only every second year, leaves the period open.</summary>
    public static IEnumerable<InferenceWarning> SkippedPeriods(TimeAxis used)
    {
        TimeAxis whole = TimeAxis.Read(
            used.Column,
            [.. Enumerable.Range(0, used.Values.Length).Where(row => double.IsFinite(used.Values[row]))]
        );
        if (whole.Period != used.Period && Usual(TimeAxis.Gaps(whole.Values)) is (1, true))
            yield return InferenceWarning.Of(
                WarningKind.TimeStep,
                $"One period is {used.Period}, the frequency of the fitted rows, though the whole table's is {whole.Period}. Choose one with {TimeSetting.Step}."
            );
    }

    /// <summary>The median gap, and whether most gaps are like it.</summary>
    private static (double Gap, bool IsRegular) Usual(double[] gaps)
    {
        double median = gaps.Order().ElementAtOrDefault((gaps.Length - 1) / 2);
        return (median, 2 * gaps.Count(gap => Math.Abs(gap - median) <= Alike * median) > gaps.Length);
    }
}
