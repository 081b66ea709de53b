using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>What a reader should know about how a calibration was set up and what it chose.</summary>
internal static class CalibrationWarnings
{
    /// <summary>True of every CCE test, whatever the data, so a result repeats it only when CCE is its headline.</summary>
    public static InferenceWarning CceCaution { get; } =
        new(
            WarningKind.MayOverReject,
            "CCE leans on the fitted covariance more than IM and CRS do, and can reject too often when that is wrong."
        );

    // Unit effects make a place's residuals cancel over time, which without the time looks like pure noise.
    public static IEnumerable<InferenceWarning> OfPanel(RegressionFit fit, Layout layout)
    {
        if (layout is not { HasTwins: true, Sites.Times: null })
            yield break;
        var places = new Partition(layout.Sites.PlaceOfRow, layout.Sites.PlaceCount);
        if (fit.Data.TimeColumn is not null || fit.Model.Terms.Effects.Any(effect => effect.Levels.IsNestedIn(places)))
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"These data look like a panel, but the locations have no time, so dependence within a period may be missed. Give the time column with WithTime."
            );
    }

    /// <param name="test">The test.</param>
    /// <param name="all">Every test, the headline first. Those with the same finding share one message.</param>
    /// <param name="candidates">Every candidate.</param>
    /// <param name="plan">The recipe.</param>
    public static IEnumerable<InferenceWarning> OfTest(ChosenTest test, ChosenTest[] all, Candidate[] candidates, CalibrationPlan plan)
    {
        if (!test.UsesClusterFits)
            yield return CceCaution;
        if (test.TrendBinds)
            yield return OfTrend([.. all.Where(other => other.TrendBinds)]);
        if (test.RowsLeftOut is { Length: > 0 } rows)
            yield return OfRowsLeftOut(rows, [.. all.Where(other => other.RowsLeftOut.SequenceEqual(rows))], plan.Target);
        foreach (InferenceWarning warning in ReferenceEquals(test, all[0]) ? OfChoice(candidates, plan) : [])
            yield return warning;
    }

    /// <summary>A raw test's warning, with calibration named as the cause if it is why CRS cannot reject.</summary>
    public static InferenceWarning AtThreshold(InferenceWarning warning, Candidate chosen, CalibrationOptions options) =>
        warning.Kind == WarningKind.CannotReject && chosen.Threshold < options.Alpha
            ? InferenceWarning.Of(
                WarningKind.CannotReject,
                $"Under the fitted dependence, even the smallest p-value that CRS can give on its {chosen.Distribution.Used.Length} clusters is too common to reject at {options.Alpha:G4}, so its confidence set is the whole line. Use more clusters, or IM."
            )
            : warning;

    private static InferenceWarning OfTrend(ChosenTest[] tests) =>
        InferenceWarning.Of(
            WarningKind.TrendBinds,
            $"The linear trend fitted to the errors would make {Format.And(tests.Select(test => test.Label))} reject too often, so the calibration allows for it, with a wider confidence set. Controlling for the coordinates may give a narrower one."
        );

    private static InferenceWarning OfRowsLeftOut(int[] rows, ChosenTest[] tests, Target target)
    {
        const int MostListed = 10;
        IEnumerable<string> listed = rows.Take(MostListed)
            .Select(row => target.Fit.Data.RowNumber(row).ToString(CultureInfo.InvariantCulture));
        string numbers = Format.And(rows.Length > MostListed ? listed.Append($"{Format.Count(rows.Length - MostListed)} more") : listed);

        // Only in a linear model do the regressors alone decide which clusters fail.
        string selection =
            target.Model is LinearModel ? "" : " Which clusters fail can depend on the outcome, and then the others' estimates are biased.";
        return InferenceWarning.Of(
            WarningKind.ClustersLeftOut,
            $"{Format.And(tests.Select(test => test.Label))} {(tests.Length == 1 ? "leaves" : "leave")} out {(rows.Length == 1 ? "row" : "rows")} {numbers}, because '{target.Name}' is not identified in {(rows.Length == 1 ? "its cluster" : "their clusters")}, where {target.Model.RefitObstacles}. The estimate is for the rest of the map.{selection}"
        );
    }

    private static IEnumerable<InferenceWarning> OfChoice(Candidate[] candidates, CalibrationPlan plan)
    {
        if (plan.Options is { MostPowerfulMethod: true, Method: not FewClusterMethod.Im })
            yield return InferenceWarning.Ignored([nameof(plan.Options.Method)], "MostPowerfulMethod chooses the headline");
        if (plan.Options.MostPowerfulMethod)
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"Choosing the test by simulated power (OPTI) can reject too often when the fitted covariance is wrong."
            );

        // Where clusters may be left out, a candidate with a single one left would have been no use anyway.
        Candidate[] excluded =
        [
            .. candidates.Where(candidate => (plan.LeavesOut ? candidate.Distribution.TooSmall : candidate.ExclusionReason) is not null),
        ];
        if (excluded.Length == 0)
            yield break;
        bool couldWeigh =
            excluded[0].Distribution.TooSmall is null
            && plan.Target.Model is LinearModel
            && (plan.Target.Reduced is not null || !plan.Target.Model.IsInstrumented);
        yield return InferenceWarning.Of(
            WarningKind.CandidatesExcluded,
            $"Some tests could not use the candidates with {string.Join(", ", excluded.Select(candidate => candidate.Partition.ClusterCount).Distinct())} clusters. In the first, {excluded[0].ExclusionReason}.{(couldWeigh ? " PrecisionWeights, which is part of Efficient, leaves such clusters out instead, and can give a far narrower set." : "")}"
        );
    }
}
