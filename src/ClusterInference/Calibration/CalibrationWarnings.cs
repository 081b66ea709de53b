using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>What a reader should know about how a calibration was set up and what it chose.</summary>
internal static class CalibrationWarnings
{
    // Unit effects make a place's residuals cancel over time, which without the time looks like pure noise.
    public static IEnumerable<InferenceWarning> OfPanel(RegressionFit fit, Layout layout)
    {
        if (layout is not { HasTwins: true, Sites.Times: null })
            yield break;
        var places = new Partition(layout.Sites.PlaceOfRow, layout.Sites.PlaceCount);
        if (fit.Data.TimeColumn is not null || fit.Model.Terms.Effects.Any(effect => effect.Levels.IsNestedIn(places)))
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"These data look like a panel, but the locations have no time, so dependence within a period may be missed. Give the time column with {Setting.Of(nameof(Locations.WithTime))}."
            );
    }

    /// <summary>One test's own warnings. Tests with the same finding share one message.</summary>
    public static IEnumerable<InferenceWarning> OfTest(ChosenTest chosen, Outcome outcome)
    {
        foreach (InferenceWarning caution in chosen.Test.Cautions)
            yield return caution;
        if (chosen.TrendBinds)
            yield return OfTrend([.. outcome.Chosen.Where(other => other.TrendBinds)]);
        if (chosen.RowsLeftOut is { Length: > 0 } rows)
            yield return OfRowsLeftOut(rows, [.. outcome.Chosen.Where(other => other.RowsLeftOut.SequenceEqual(rows))], chosen.Test.Target);
        foreach (InferenceWarning warning in chosen.Test == outcome.Headline.Test ? OfChoice(outcome) : [])
            yield return warning;
    }

    private static InferenceWarning OfTrend(ChosenTest[] tests) =>
        InferenceWarning.Of(
            WarningKind.TrendBinds,
            $"The linear trend fitted to the errors would make {Format.And(tests.Select(chosen => chosen.Test.Label))} reject too often, so the calibration allows for it, with a wider confidence set. Controlling for the coordinates may give a narrower one."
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
            $"{Format.And(tests.Select(chosen => chosen.Test.Label))} {(tests.Length == 1 ? "leaves" : "leave")} out {(rows.Length == 1 ? "row" : "rows")} {numbers}, because '{target.Name}' is not identified in {(rows.Length == 1 ? "its cluster" : "their clusters")}, where {target.Model.RefitObstacles}. The estimate is for the rest of the map.{selection}"
        );
    }

    private static IEnumerable<InferenceWarning> OfChoice(Outcome outcome)
    {
        CalibrationOptions options = outcome.Recipe.Options;
        if (options is { MostPowerfulMethod: true, Method: not FewClusterMethod.Im })
            yield return InferenceWarning.Ignored(
                [Setting.Of(nameof(options.Method))],
                $"{Setting.Of(nameof(options.MostPowerfulMethod))} chooses the headline"
            );
        if (options.MostPowerfulMethod)
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"Choosing the test by simulated power (OPTI) can reject too often when the fitted covariance is wrong."
            );

        // Where clusters may be left out, a candidate with a single one left would have been no use anyway.
        bool IsTooSmall(Candidate candidate) => !options.IsLargeEnough(candidate.Partition);
        Candidate[] excluded =
        [
            .. from trial in outcome.Trials
            where trial.Test is null && (IsTooSmall(trial.Candidate) || !outcome.Shortlist.LeavesOut)
            select trial.Candidate,
        ];
        if (excluded.Length == 0)
            yield break;
        bool couldWeigh = !IsTooSmall(excluded[0]) && RefinedEstimator.Obstacle(outcome.Recipe.Target, outcome.Recipe.Forms[0]) is null;
        Wording remedy = couldWeigh
            ? Wording.Of($" {CalibrationOptions.WeightsAdvice}, leaves such clusters out instead, and can give a far narrower set.")
            : Wording.Empty;
        yield return InferenceWarning.Of(
            WarningKind.CandidatesExcluded,
            $"Some tests could not use the candidates with {string.Join(", ", excluded.Select(candidate => candidate.Partition.ClusterCount).Distinct())} clusters. In the first, {excluded[0].Obstacle}.{remedy}"
        );
    }
}
