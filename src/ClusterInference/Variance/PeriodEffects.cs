using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.Variance;

/// <summary>
/// Tells from a model's structure, and never from a name, whether an effect counts periods. An estimate that rests on one period of
/// many units is sound, while one that rests on one unit in many periods is not.
/// </summary>
/// <param name="sample">The rows.</param>
/// <param name="terms">The model.</param>
/// <param name="dependence">What the test allows for.</param>
internal sealed class PeriodEffects(Sample sample, Terms terms, AllowedDependence dependence)
{
    // A panel's average unit is seen in at least this many periods, and in at least this share of them.
    private const double FewestPeriods = 1.5,
        LeastShareOfPeriods = 0.25;

    // Fewer dummies than this are groups, not a path over time.
    private const int FewestDummies = 3;

    private readonly ConcurrentDictionary<string, bool> crossesUnits = [];
    private readonly ConcurrentDictionary<(string Effect, string FirstDummy), bool> carriesPath = [];

    /// <summary>Whether an effect counts periods, as far as one contrast is concerned.</summary>
    public bool CountsPeriods(Effect effect, Target target)
    {
        if (effect.Name == sample.Data.UnitColumn)
            return false;
        if (crossesUnits.GetOrAdd(effect.Name, _ => CrossesTestUnits(effect.Levels)))
            return true;
        return terms.Regressors.Where((_, j) => target.Contrast[j] != 0).Select(Family).All(dummies => RunAlong(dummies, effect));
    }

    private static bool IsIndicator(NamedVector column) => !column.IsDummy && Array.TrueForAll(column.Values, value => value is 0 or 1);

    private static bool AreExclusive(NamedVector first, NamedVector second) => !first.Values.Zip(second.Values).Contains((1.0, 1.0));

    /// <summary>Whether the units are seen again and again, in a good share of the levels.</summary>
    private static bool IsPanel(Partition units, Partition levels) =>
        units.Cross(levels).ClusterCount >= Math.Max(FewestPeriods, LeastShareOfPeriods * levels.ClusterCount) * units.ClusterCount;

    /// <summary>Whether the test already takes something else for the units of a panel whose other side is these levels.</summary>
    private bool CrossesTestUnits(Partition levels)
    {
        if (dependence.Neighborhoods is { } neighborhoods)
            return IsPanel(neighborhoods.Places, levels);
        IEnumerable<Partition> inClusters = terms
            .Effects.Concat(terms.Categories)
            .Select(effect => effect.Levels)
            .Where(units => dependence.Clusterings.Any(units.IsNestedIn));
        IEnumerable<Partition> seenOnceInEach = dependence.Clusterings.Where(clusters =>
            clusters.Cross(levels).ClusterCount == terms.Count
        );
        return inClusters.Concat(seenOnceInEach).Any(units => units.ClusterCount > levels.ClusterCount && IsPanel(units, levels));
    }

    /// <summary>The dummies of a column's term, or if it is a dummy made by hand, those that exclude it.</summary>
    private NamedVector[] Family(NamedVector column)
    {
        if (column.IsDummy)
            return Array.FindAll(terms.Regressors, other => other.Lineage == column.Lineage);
        return IsIndicator(column)
            ? Array.FindAll(terms.Regressors, other => other == column || (IsIndicator(other) && AreExclusive(column, other)))
            : [];
    }

    /// <summary>Whether the dummies take turns over the levels, as an event study's do over the periods. A treated unit has them all.</summary>
    private bool RunAlong(NamedVector[] dummies, Effect effect) =>
        dummies.Length >= FewestDummies
        && !terms.Categories.Any(category => category.Lineage == dummies[0].Lineage && category.Levels.IsNestedIn(effect.Levels))
        && carriesPath.GetOrAdd((effect.Name, dummies[0].Name), _ =>
        {
            double[][] presence = Array.ConvertAll(dummies, dummy => effect.Levels.Sum(dummy.Values, dummy.Values));
            int[] dummiesInLevel =
            [
                .. Enumerable.Range(0, effect.Levels.ClusterCount).Select(level => presence.Count(sums => sums[level] > 0)),
            ];
            int[] reached = Array.FindAll(dummiesInLevel, count => count > 0);
            return 2 * reached.Length >= dummiesInLevel.Length && 2 * reached.Average() <= dummies.Length;
        });
}
