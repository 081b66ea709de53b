using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>The checks on a model that need no hypothesis and no variance. Every test on the fit repeats what they find.</summary>
internal static class FitWarnings
{
    // Below this share of an effect's levels, or of the rows, singletons move no count by much.
    private const double NotableLevels = 0.1,
        NotableRows = 0.01;

    public static IEnumerable<InferenceWarning> Of(
        DesignBuilder builder,
        FittedModel model,
        OrderedDictionary<string, string> dropCauses,
        RegressionOptions options
    )
    {
        foreach (InferenceWarning warning in OfRows(builder.Sample))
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
            .. builder.Sample.Data.Warnings,
            .. builder.Warnings,
            .. MisreadTerms.Of(builder.Formula),
            .. EndogenousTerms.Warnings(builder.Formula, builder.Sample, model.Terms),
            .. OfSingletons(model.Terms.Effects, options),
        ];
        foreach (InferenceWarning warning in others)
            yield return warning;
    }

    public static IEnumerable<InferenceWarning> OfRows(Sample sample) =>
        sample.DropReasons.Select(reason => new InferenceWarning(WarningKind.RowsDropped, reason));

    private static IEnumerable<InferenceWarning> OfSingletons(Effect[] effects, RegressionOptions options)
    {
        if (options.DropSingletons && effects.Length == 0)
            yield return InferenceWarning.Ignored([nameof(options.DropSingletons)], "the formula absorbs no effects");
        foreach ((string name, Partition levels, _) in effects)
        {
            int singletons = levels.Sizes.Count(size => size == 1);
            if (singletons >= Math.Max(NotableLevels * levels.ClusterCount, NotableRows * levels.RowCount))
                yield return InferenceWarning.Of(
                    WarningKind.Singletons,
                    $"{singletons:N0} of the {levels.ClusterCount:N0} levels of '{name}' are singletons: they have one row, which says nothing about the coefficients but counts among the observations, clusters and degrees of freedom. Set DropSingletons to leave them out."
                );
        }
    }
}
