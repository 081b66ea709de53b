using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>Fits a formula in some family: checks the model, drops rows that are perfectly predicted, and explains a failure.</summary>
internal sealed class GeneralizedEstimator(DesignBuilder builder, Family family, int mostSteps = IteratedLeastSquares.MostSteps)
{
    // No two exposures differ by a factor of e^50, so a wider offset has not been logged.
    private const double WidestOffset = 50;

    // With T rows a level, estimating each level's effect inflates logit coefficients by about 1 / (T − 1).
    private const int FewestRowsPerLevel = 20;

    private readonly SeparatedColumns separatedColumns = new();

    // The refusal that stands if nothing can be fitted without the rows that regressors separate.
    private InvalidInputException? separationRefusal;

    public Estimated Fit()
    {
        RefuseFormula(builder.Formula);
        try
        {
            Estimated? estimated = null;
            while (estimated is null)
                estimated = FitOrDropRows();
            return estimated;
        }
        catch (InvalidInputException) when (separationRefusal is not null)
        {
            throw separationRefusal;
        }
    }

    /// <returns>The fit, or null when perfectly predicted rows were dropped and it must be tried again.</returns>
    private Estimated? FitOrDropRows()
    {
        Design design = builder.Build();
        RefuseValues(design);
        (int[] predicted, string[] levelsOf) = Separation.InLevels(
            design.Outcome.Values,
            [.. design.Effects, .. design.Categories],
            family
        );
        if (predicted.Length > 0)
        {
            separatedColumns.Remember(design, builder.Sample, []);
            builder.DropPredicted(predicted, levelsOf);
            return null;
        }

        Attempt attempt = new IteratedLeastSquares(design, family).Run(mostSteps: mostSteps);
        if (attempt is Attempt.Converged converged)
            return Finish(design, converged);
        if (attempt is not Attempt.Separated separated)
            throw builder.Sample.Refusal(
                $"The {family.Label} fit of '{design.Outcome.Name}' did not converge: {Moving((Attempt.Stalled)attempt)} would not settle. That happens when regressors are nearly collinear, have extreme outliers, or all but predict the outcome. Remove or transform them."
            );

        // Cells of several effects or categories can be perfectly predicted too, and are levels like any other.
        separatedColumns.Remember(design, builder.Sample, separated.Columns);
        string[] regressors = [.. separated.Columns.Where(column => !IsLevel(column)).Select(column => column.Name)];
        if (regressors.Length == 0)
        {
            builder.DropPredicted(separated.Rows, [CellsOf(design, separated)]);
            return null;
        }

        separationRefusal ??= builder.Sample.Refusal(Explain(design, separated));
        builder.DropSeparated(separated.Rows, regressors);
        return null;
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
        LostColumn[] lost = separatedColumns.Lost(design, builder.Sample, solution);
        foreach (LostColumn column in lost.Where(column => column.IsSeparated && dropCauses.ContainsKey(column.Name)))
            dropCauses[column.Name] = "having no variation of its own outside the perfectly predicted rows";
        return new Estimated(model, dropCauses, [.. VanishedLevels(lost, dropCauses), .. ThinLevels(design)]) { Lost = lost };
    }

    private FormattableString Explain(Design design, Attempt.Separated separated)
    {
        string outcome = design.Outcome.Name;
        NamedVector[] suspects = [.. separated.Columns.Where(column => !IsLevel(column))];
        if (Array.Find(suspects, column => Separation.SeparatesAlone(column.Values, design.Outcome.Values, family)) is not { } culprit)
            return $"A combination of {Guard.List(suspects.Select(column => column.Name), 6)}{(design.Effects.Length + design.Categories.Length > 0 ? " and the effects" : "")} predicts '{outcome}' perfectly in at least {separated.Rows.Length:N0} of the {design.Count:N0} rows (separation), so the {family.Label} coefficients are infinite. Remove one of those regressors, or fit a linear model.";
        return $"'{culprit.Name}' predicts '{outcome}' perfectly in some or all rows (separation), so its {family.Label} coefficient is infinite. Remove it, or fit a linear model.";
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

    /// <summary>Names the dummies that are missing from the table although they are not among the dropped columns.</summary>
    private static IEnumerable<InferenceWarning> VanishedLevels(LostColumn[] lost, OrderedDictionary<string, string> dropCauses)
    {
        string[] vanished = [.. lost.Where(column => column.Length == 0).Select(column => column.Name).Except(dropCauses.Keys)];
        if (vanished.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.ColumnsDropped,
                $"Dropped with the perfectly predicted rows, as having no finite estimate: {Guard.List(vanished, 6)}."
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
