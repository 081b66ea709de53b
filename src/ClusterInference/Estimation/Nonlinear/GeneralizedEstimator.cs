using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>Fits a formula by Poisson or logit: checks the model, drops levels that are perfectly predicted, and explains a failure.</summary>
internal sealed class GeneralizedEstimator(DesignBuilder builder, Family family, int mostSteps = IteratedLeastSquares.MostSteps)
{
    // No two exposures differ by a factor of e^50, so a wider offset has not been logged.
    private const double WidestOffset = 50;

    // With T rows a level, estimating each level's effect inflates logit coefficients by about 1 / (T − 1).
    private const int FewestRowsPerLevel = 20;

    // The categories before any level was dropped, and the dummies whose coefficients were infinite before some cell was.
    private readonly List<string> unbounded = [];
    private Effect[]? originalCategories;

    public Estimated Fit()
    {
        RefuseFormula(builder.Formula);
        while (true)
        {
            Design design = builder.Build();
            RefuseValues(design);
            originalCategories ??= design.Categories;
            (int[] predicted, string[] levelsOf) = Separation.InLevels(
                design.Outcome.Values,
                [.. design.Effects, .. design.Categories],
                family
            );
            if (predicted.Length > 0)
            {
                builder.DropPredicted(predicted, levelsOf);
                continue;
            }

            switch (new IteratedLeastSquares(design, family).Run(mostSteps: mostSteps))
            {
                case Attempt.Converged converged:
                    return Finish(design, converged);

                // Cells of several effects or categories can be perfectly predicted too, and are levels like any other.
                case Attempt.Separated separated when separated.Columns.All(IsLevel):
                    builder.DropPredicted(separated.Rows, [CellsOf(design, separated)]);
                    unbounded.AddRange(separated.Columns.Select(column => column.Name));
                    break;
                case Attempt.Separated separated:
                    throw builder.Sample.Refusal(Explain(design, separated));
                case Attempt.Stalled stalled:
                    throw builder.Sample.Refusal(
                        $"The {family.Label} fit of '{design.Outcome.Name}' did not converge: {Moving(stalled)} would not settle. That happens when regressors are nearly collinear, have extreme outliers, or all but predict the outcome. Remove or transform them."
                    );
            }
        }
    }

    private static bool IsLevel(NamedVector column) => column.IsDummy && Array.TrueForAll(column.Values, value => value is 0 or 1);

    /// <summary>The product of all the categories and effects that take part in a separation.</summary>
    private static string CellsOf(Design design, Attempt.Separated separated)
    {
        IEnumerable<string> factors = separated.Columns.SelectMany(column => column.Lineage.Factors).Select(factor => factor.Text);
        return string.Join(':', factors.Concat(design.Effects.Select(effect => effect.Name)).Distinct());
    }

    private static string Moving(Attempt.Stalled stalled) =>
        stalled.Columns.Length == 0
            ? "the constant or the absorbed effects"
            : $"the coefficients of {Guard.List(stalled.Columns.Select(column => column.Name), 4)}";

    private Estimated Finish(Design design, Attempt.Converged converged)
    {
        Solution solution = converged.Linearized;
        OrderedDictionary<string, string> dropCauses = LinearEstimator.Check(builder.Formula, builder.Sample, design, solution);
        var model = new GeneralizedModel(design with { Exogenous = solution.Terms.Exogenous }, family, solution, converged.At.Index);
        return new Estimated(model, dropCauses, [.. LostReferences(design, model), .. ThinLevels(design)]);
    }

    private FormattableString Explain(Design design, Attempt.Separated separated)
    {
        string outcome = design.Outcome.Name;
        NamedVector[] suspects = [.. separated.Columns.Where(column => !IsLevel(column))];
        if (Array.Find(suspects, column => Separation.SeparatesAlone(column.Values, design.Outcome.Values, family)) is not { } culprit)
            return $"A combination of {Guard.List(suspects.Select(column => column.Name), 6)}{(design.Effects.Length + design.Categories.Length > 0 ? " and the effects" : "")} predicts '{outcome}' perfectly in at least {separated.Rows.Length:N0} of the {design.Count:N0} rows (separation), so the {family.Label} coefficients are infinite. Remove one of those regressors, or fit a linear model.";

        // Inside C(), a product of numbers is written with '*'. A product with a category's dummy has no such spelling.
        Expression[] factors = culprit.Lineage.Factors;
        bool isOfNumbers = culprit.Name == string.Join(':', factors.Select(builder.Formula.Naming()));
        string asLevels =
            isOfNumbers && culprit.Values.Distinct().Count() == 2
                ? $" To drop the rows that it predicts, write it as C({string.Join('*', factors.Select(factor => factor.Code))})."
                : "";
        return $"'{culprit.Name}' predicts '{outcome}' perfectly in some or all rows (separation), so its {family.Label} coefficient is infinite. Remove it, or fit a linear model.{asLevels}";
    }

    private void RefuseFormula(Formula formula)
    {
        if (formula.Endogenous.Count > 0)
            throw Guard.Invalid(
                $"{family.Label} takes no instruments. Fit a linear model by 2SLS, or test the instrument itself as a regressor."
            );
        if (formula.Effects.Count > 0 && !family.ToleratesManyEffects)
            throw Guard.Invalid(
                $"{family.Label} cannot absorb effects, because estimating one for each of many small groups biases its coefficients. If every level has many rows, write it as a regressor, such as {Formula.SpellAsDummies(formula.Effects[0])}; otherwise fit a linear model or Poisson."
            );
    }

    private void RefuseValues(Design design)
    {
        (string name, double[] outcome) = design.Outcome;
        int first = Array.FindIndex(outcome, value => !family.Accepts(value));
        if (first >= 0)
            throw Guard.Invalid(
                $"'{name}' is out of range in {outcome.Count(value => !family.Accepts(value)):N0} of the rows, first in row {builder.Sample.RowNumber(first)}, where it is {outcome[first]}. {family.OutcomeRule}"
            );
        if (family.IsAtOneEnd(outcome))
            throw builder.Sample.Refusal(
                $"'{name}' is {outcome[0]} in every row, so {family.Label} has nothing to explain. Check the outcome and the rows selected."
            );
        if (design.Offset is { } offset && offset.Max() - offset.Min() > WidestOffset)
            throw Guard.Invalid(
                $"The offset runs from {Format.Number(offset.Min())} to {Format.Number(offset.Max())}, too wide for a term that is added to a logarithm. For an exposure, write offset(log(exposure))."
            );
    }

    /// <summary>When what was dropped is the level or cell that others are compared with, their coefficients keep their names but not their meaning.</summary>
    private IEnumerable<InferenceWarning> LostReferences(Design design, FittedModel model)
    {
        foreach ((Effect before, Effect after) in originalCategories!.Zip(design.Categories))
        {
            if (
                before.Levels.Labels[0] != after.Levels.Labels[0]
                && Evaluator.CategoriesIn(before.Lineage.Factors[0]) is not { References.Length: > 0 }
            )
                yield return InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"The first level of '{before.Name}', '{Guard.Shorten(before.Levels.Labels[0])}', was dropped as perfectly predicted, so any coefficient of another level compares it with '{Guard.Shorten(after.Levels.Labels[0])}' instead."
                );
        }

        if (unbounded.Intersect(model.Names).ToArray() is { Length: > 0 } shifted)
            yield return InferenceWarning.Of(
                WarningKind.MisreadTerm,
                $"The coefficients of {Guard.List(shifted, 6)} compare with a cell that is perfectly predicted, so they are infinite. The numbers shown for them compare other cells: do not report them. The other coefficients are not affected."
            );
    }

    private IEnumerable<InferenceWarning> ThinLevels(Design design)
    {
        foreach ((string name, Partition levels, _) in family.ToleratesManyEffects ? [] : design.Categories)
        {
            double rowsPerLevel = (double)levels.RowCount / levels.ClusterCount;
            if (rowsPerLevel < FewestRowsPerLevel && levels.ClusterCount > 2)
                yield return InferenceWarning.Of(
                    WarningKind.SmallSampleBias,
                    $"The {levels.ClusterCount:N0} levels of '{name}' have only {rowsPerLevel:0.#} rows each on average. Estimating an effect for each biases {family.Label} coefficients away from zero, by roughly {100 / (rowsPerLevel - 1):F0}%. Use coarser groups, or fit a linear model."
                );
        }
    }
}
