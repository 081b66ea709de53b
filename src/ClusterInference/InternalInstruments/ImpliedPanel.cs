using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.InternalInstruments;

/// <summary>The fitted rows as a panel, which need not have been declared.</summary>
/// <param name="Rows">The panel.</param>
/// <param name="GuessedUnits">What was taken for its units, in words; null if the caller named them.</param>
internal sealed record ImpliedPanel(PanelRows Rows, string? GuessedUnits)
{
    /// <summary>
    /// The declared panel, or else the one that a pattern in time implies: its units are the pattern's, the clusters or an absorbed
    /// effect, whichever first has no time twice. Null when there is none, or when a fitted row lacks its unit or time.
    /// </summary>
    public static ImpliedPanel? Find(RegressionFit fit, Partition clusters, Exclusion exclusion)
    {
        Sample sample = fit.Sample;
        (string? unit, string? time) = sample.Data.TimeColumn is null
            ? (exclusion.UnitColumn, exclusion.TimeColumn)
            : (sample.Data.UnitColumn, sample.Data.TimeColumn);
        if (time is null || sample.TryTimes(time) is not { } times || (unit is not null && !sample.IsComplete(unit)))
            return null;
        if (unit is not null)
            return TryCreate(sample.Categories(unit, "unit"), times, null);
        IEnumerable<ImpliedPanel?> byEffect =
            from effect in fit.Model.Terms.Effects
            where effect.Levels.IsNestedIn(clusters)
            orderby effect.Levels.ClusterCount
            select TryCreate(effect.Levels, times, $"the levels of {Guard.List([effect.Name])}");
        return TryCreate(clusters, times, "the clusters") ?? byEffect.FirstOrDefault(panel => panel is not null);
    }

    /// <summary>Says which units the working covariances go by, if the caller did not name them.</summary>
    public IEnumerable<InferenceWarning> Notes(params WorkingCovariance?[] weights)
    {
        if (GuessedUnits is not null && weights.Any(covariance => covariance is { NeedsPanel: true }))
            yield return InferenceWarning.Of(
                WarningKind.InferredFromData,
                $"No panel is declared, so the weights take {GuessedUnits} for its units, since none of them has a time twice. To choose the units, call {TimeSetting.Panel}."
            );
    }

    private static ImpliedPanel? TryCreate(Partition units, double[] times, string? guessedUnits)
    {
        PanelRows rows = PanelRows.Of(units.Members, times);
        return rows.Histories.Any(history => history.Length > 1) && rows.FindRepeat() is null ? new(rows, guessedUnits) : null;
    }
}
