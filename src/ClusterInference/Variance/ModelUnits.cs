using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.Variance;

/// <summary>
/// The groups of rows that a model itself may treat as units: the declared panel's, and its effects and categories other than a
/// declared time or a date. <see cref="PeriodEffects"/> tells whether one of the others counts periods.
/// </summary>
internal static class ModelUnits
{
    // Fewer levels are kinds, such as sexes or regions, more often than units.
    private const int FewestUnits = 5;

    public static IEnumerable<Effect> Of(Sample sample, Terms terms)
    {
        if (terms.Tally is not null)
            return [];
        List<Effect> found = [.. terms.Effects, .. terms.Categories];
        if (sample.Data.UnitColumn is { } unit && sample.IsComplete(unit) && !found.Exists(effect => effect.Name == unit))
            found.Insert(0, new Effect(unit, sample.Categories(unit, "unit"), new Lineage([], [new Source(unit, 0)])));

        // A coefficient may well rest on one or two periods, as each of an event study's does.
        bool IsTime(string column) =>
            column != sample.Data.UnitColumn && (column == sample.Data.TimeColumn || sample.Data[column].Kind == ColumnKind.Date);
        return found.Where(effect => !effect.Lineage.Columns.Any(IsTime) && EvenCount(effect.Levels) > FewestUnits - 0.5);
    }

    /// <summary>The effective number of levels if every row counted alike. A few may hold most rows, as three bedrooms do among houses.</summary>
    public static double EvenCount(Partition levels) => PartialLeverage.EffectiveCount([.. levels.Sizes.Select(size => (double)size)]);
}
