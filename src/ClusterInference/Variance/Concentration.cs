using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// Warns when an estimate rests on very few independent pieces, as with one treated unit. The fit then absorbs those pieces' own
/// errors, so no residual shows them and every variance is too small. It looks at the test's clusters or neighbourhoods, at the
/// model's units whatever the test, and at single rows.
/// </summary>
internal sealed class Concentration
{
    // Fewer effective pieces than this, and than this share of all the pieces, is too few.
    private const double FewestPieces = 3,
        FewestShare = 0.6;

    // Past this many informative clusters, surplus degrees of freedom hardly move a critical value.
    private const int ManyClusters = 20;

    // A share below this is the square of rounding error.
    private const double NoShare = 1e-16;

    private readonly Partition[] clusterings;
    private readonly Neighborhoods? neighborhoods;
    private readonly Effect[] units;
    private readonly PeriodEffects periods;
    private readonly bool hasDeclaredTime;

    /// <param name="sample">The rows.</param>
    /// <param name="terms">The model.</param>
    /// <param name="dependence">What the test allows for.</param>
    /// <param name="fitsClustersAlone">Whether each cluster counts equally, so that none can dominate.</param>
    public Concentration(Sample sample, Terms terms, AllowedDependence dependence, bool fitsClustersAlone)
    {
        (clusterings, neighborhoods) = (fitsClustersAlone ? [] : dependence.Clusterings, dependence.Neighborhoods);
        (periods, hasDeclaredTime) = (new PeriodEffects(sample, terms, dependence), sample.Data.TimeColumn is not null);

        // Clusters that hold whole units are at least as concentrated as those are.
        units = [.. ModelUnits.Of(sample, terms).Where(found => !clusterings.Any(found.Levels.IsNestedIn))];
    }

    /// <summary>At most one warning: the first that applies.</summary>
    public IEnumerable<InferenceWarning> Warnings(Target target) => All(target).Concat(OfEvents(target.Model)).Take(1);

    private static bool IsTooFew(double effective, double pieces) => effective < Math.Min(FewestPieces, FewestShare * pieces);

    /// <summary>Rows without events have leverage too, but a slope is learned from the events, however the regressor is spread.</summary>
    private IEnumerable<InferenceWarning> OfEvents(FittedModel model)
    {
        if (model.Events is not { } events)
            yield break;
        InferenceWarning LieIn(double effective, FormattableString pieces) =>
            InferenceWarning.Of(
                WarningKind.DominantCluster,
                $"The events of '{model.Terms.Outcome.Name}' lie in about {effective:F1} {pieces}, and every coefficient rests on those. No residual shows their own errors, so the test can be far too confident."
            );

        foreach (Partition clusters in clusterings)
        {
            if (
                PartialLeverage.EffectiveCount(clusters.Sum(events)) is var effective
                && IsTooFew(effective, ModelUnits.EvenCount(clusters))
            )
                yield return LieIn(effective, $"of the {clusters.ClusterCount:N0} clusters");
        }

        double total = events.Sum();
        if (
            neighborhoods?.EffectiveCount(Vectors.Scaled(neighborhoods.Places.Sum(events), 1 / total)) is { } apart
            && IsTooFew(apart, neighborhoods.EvenCount)
        )
            yield return LieIn(apart, $"neighbourhoods the size of the cutoff");
        if (IsTooFew(total, model.Count))
            yield return LieIn(total, $"of the {model.Count:N0} rows");
    }

    private IEnumerable<InferenceWarning> All(Target target)
    {
        // A level's own dummy or slope rests on that level by design.
        Effect[] candidates = Array.FindAll(units, effect => !target.IsAbout(effect));
        Partition?[] groupings = [.. clusterings, neighborhoods?.Places, .. candidates.Select(effect => effect.Levels)];
        (double[][] shares, double effectiveRows) = PartialLeverage.Of(target, [.. groupings.OfType<Partition>()]);
        InferenceWarning RestsOn(double effective, FormattableString pieces, Wording? further = null) =>
            InferenceWarning.Of(
                WarningKind.DominantCluster,
                $"'{target.Name}' rests on about {effective:F1} {pieces}, as when only one or two are treated. No residual shows their own errors, so the test can be far too confident; see the cluster diagnostics, or permute the treatment.{further}"
            );

        foreach (double[] own in shares[..clusterings.Length])
        {
            if (PartialLeverage.EffectiveCount(own) is var effective && IsTooFew(effective, own.Length))
                yield return RestsOn(effective, $"of the {own.Length:N0} clusters");
        }

        if (neighborhoods?.EffectiveCount(shares[clusterings.Length]) is { } apart && IsTooFew(apart, neighborhoods.EvenCount))
            yield return RestsOn(apart, $"neighbourhoods the size of the cutoff");
        foreach ((Effect effect, double[] own) in candidates.Zip(shares[^candidates.Length..]))
        {
            double effective = PartialLeverage.EffectiveCount(own);
            if (!IsTooFew(effective, ModelUnits.EvenCount(effect.Levels)) || periods.CountsPeriods(effect, target))
                continue;
            Wording ifTime = hasDeclaredTime
                ? Wording.Empty
                : Wording.Of(
                    $" If those levels are periods and not units, all is well: say so with {Setting.Of(nameof(Dataset.WithPanel))}."
                );
            yield return RestsOn(effective, $"of the {own.Length:N0} levels of '{effect.Name}'", ifTime);
        }

        if (target.Model.Terms.Tally is null && IsTooFew(effectiveRows, target.Model.Count / 4.0))
            yield return RestsOn(effectiveRows, $"of the {target.Model.Count:N0} rows");
        foreach (double[] own in shares[..clusterings.Length])
        {
            if (own.Count(share => share > NoShare) is < ManyClusters and var informative && informative < 0.8 * own.Length)
                yield return InferenceWarning.Of(
                    WarningKind.FewClusters,
                    $"Only {informative} of the {own.Length:N0} clusters say anything about '{target.Name}': the other clusters' rows have no weight in its estimate. G - 1 degrees of freedom are then too many, so prefer {(target.Model is LinearModel ? "CR2 or " : "")}the wild bootstrap."
                );
        }
    }
}
