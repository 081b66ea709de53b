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
            .. OfFormula(builder.Formula),
            .. EndogenousTerms.Warnings(builder.Formula, builder.Sample, model.Terms),
            .. OfSingletons(model.Terms.Effects, options),
        ];
        foreach (InferenceWarning warning in others)
            yield return warning;
    }

    public static IEnumerable<InferenceWarning> OfRows(Sample sample) =>
        sample.DropReasons.Select(reason => new InferenceWarning(WarningKind.RowsDropped, reason));

    private static IEnumerable<InferenceWarning> OfFormula(Formula formula)
    {
        if (formula.IdleRemovals.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"The formula takes away {Guard.List(formula.IdleRemovals)}, which was never in the model. A minus sign removes a term: it is neither a range, as in Stata, nor a difference. List each column with '+', or write I(a - b)."
            );
        foreach (Expression chain in formula.Factors.SelectMany(factor => factor.Nodes).Where(IsChain).DistinctBy(node => node.Code))
            yield return InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"'{Guard.Shorten(chain.Text)}' is not a range: it compares the 0 or 1 of its first comparison with the last value. Write a range as (a < x) * (x < b)."
            );
        IEnumerable<Expression> asNumbers = formula.Factors.Where(factor =>
            ReferenceEquals(factor, formula.Outcome) || !Evaluator.AsksForCategories(factor)
        );
        foreach (Expression factor in asNumbers.Where(factor => factor.Nodes.Any(node => node is Call { IsCategories: true })).Distinct())
            yield return InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"'{Guard.Shorten(factor.Text)}' is used as one number, so the C() in it makes no dummies. Put C() around a whole regressor, and multiply with ':'."
            );
    }

    private static bool IsChain(Expression node) => node is Call { IsComparison: true, Arguments: [Call { IsComparison: true }, _] };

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
