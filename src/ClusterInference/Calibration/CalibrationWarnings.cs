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

    public static IEnumerable<InferenceWarning> OfTest(
        Candidate chosen,
        bool isHeadline,
        Candidate[] candidates,
        CalibrationOptions options
    )
    {
        if (chosen.Method == FewClusterMethod.Cce)
            yield return CceCaution;
        if (isHeadline && options is { MostPowerfulMethod: true, Method: not FewClusterMethod.Im })
            yield return InferenceWarning.Ignored([nameof(options.Method)], "MostPowerfulMethod chooses the headline");
        if (isHeadline && options.MostPowerfulMethod)
            yield return InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"Choosing the test by simulated power (OPTI) can reject too often when the fitted covariance is wrong."
            );
        Candidate[] excluded = [.. candidates.Where(candidate => candidate.ExclusionReason is not null)];
        if (isHeadline && excluded.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.CandidatesExcluded,
                $"Some tests could not use the candidates with {string.Join(", ", excluded.Select(candidate => candidate.Partition.ClusterCount).Distinct())} clusters. In the first, {excluded[0].ExclusionReason}."
            );
    }
}
