using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>The checks on a model that need no hypothesis and no variance. Every test on the fit repeats what they find.</summary>
internal static class FitWarnings
{
    // Below this share of an effect's levels, or of the rows, singletons move no count by much.
    private const double NotableLevels = 0.1,
        NotableRows = 0.01;

    public static IEnumerable<InferenceWarning> Of(
        Formula formula,
        Sample sample,
        IEnumerable<InferenceWarning> ofData,
        FittedModel model,
        OrderedDictionary<string, string> dropCauses
    )
    {
        foreach (InferenceWarning warning in sample.DropReasons)
            yield return warning;
        if (dropCauses.Count > 0)
            yield return InferenceWarning.Of(WarningKind.ColumnsDropped, $"{DroppedColumns.Describe(dropCauses)}");
        if (model.IsPerfect)
            yield return InferenceWarning.Of(
                WarningKind.PerfectFit,
                $"The model fits '{model.Terms.Outcome.Name}' perfectly, so there is no sampling error to estimate. Check whether a regressor is the outcome in another form."
            );
        IEnumerable<InferenceWarning> others =
        [
            .. LostSlopes.Warnings(model),
            .. sample.Data.Warnings,
            .. ofData,
            .. MisreadTerms.Of(formula),
            .. EndogenousTerms.Warnings(formula, sample, model.Terms),
        ];
        foreach (InferenceWarning warning in others)
            yield return warning;
    }

    public static IEnumerable<InferenceWarning> OfSingletons(Effect[] effects, RegressionOptions options)
    {
        if (options.DropSingletons && effects.Length == 0)
            yield return InferenceWarning.Ignored([Setting.Of(nameof(options.DropSingletons))], $"the formula absorbs no effects");
        foreach ((string name, Partition levels, _) in effects)
        {
            int singletons = levels.Sizes.Count(size => size == 1);
            foreach (
                InferenceWarning warning in OfSingletons(
                    name,
                    singletons,
                    levels.ClusterCount,
                    levels.RowCount,
                    $"Set {Setting.Of(nameof(options.DropSingletons))} to leave them out."
                )
            )
                yield return warning;
        }
    }

    public static IEnumerable<InferenceWarning> OfSingletons(
        string effect,
        long singletons,
        long levels,
        long rows,
        FormattableString remedy
    )
    {
        if (singletons >= Math.Max(NotableLevels * levels, NotableRows * rows))
            yield return InferenceWarning.Of(
                WarningKind.Singletons,
                $"{singletons:N0} of the {levels:N0} levels of '{effect}' are singletons: they have one row, which says nothing about the coefficients but counts among the observations, clusters and degrees of freedom. {remedy}"
            );
    }
}
