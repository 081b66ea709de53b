using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>
/// Finds terms that are taken as exogenous but are built from the outcome or from an endogenous regressor of the same row. The formula
/// shows most of them; the data show those that were stored as columns of their own.
/// </summary>
internal static class EndogenousTerms
{
    public static IEnumerable<InferenceWarning> Warnings(Formula formula, Sample sample, Terms terms)
    {
        Lineage[] endogenous = [.. formula.Endogenous.Select(Lineage.Of)];
        bool IsTainted(Expression[] term) => endogenous.Any(Lineage.Of(term).Contains);
        string[] Names(IEnumerable<Expression[]> written) => [.. written.Select(Formula.Spell)];

        if (formula.Regressors.Where(IsTainted).ToArray() is { Length: > 0 } controls)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Taken as exogenous, but built from an endogenous regressor: {Guard.List(Names(controls))}. That biases every coefficient. Instrument it too, as in: {InstrumentedFormula.Of(formula, controls)}"
            );
        if (Names(formula.Instruments.Concat(formula.Absorbed).Where(IsTainted)) is { Length: > 0 } others)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Used as an instrument or an absorbed effect, but built from an endogenous regressor: {Guard.List(others)}. That biases every coefficient. Remove it."
            );
        IEnumerable<Expression[]> exogenous = formula.Regressors.Concat(formula.Instruments).Concat(formula.Absorbed);
        if (Names(exogenous.Where(term => Lineage.Of(term).Contains(terms.Outcome.Lineage))) is { Length: > 0 } circular)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Taken as exogenous, but built from the same row's outcome: {Guard.List(circular)}. It then holds that row's error. Remove it, or instrument it."
            );
        if (terms.Endogenous.Length == 0 || terms.Tally is not null)
            yield break;
        var stored = new StoredFunctions(sample, terms);
        foreach (NamedVector column in terms.Exogenous.Concat(terms.Instruments))
        {
            if (
                column.Lineage.Factors is [Variable]
                && column.Name == column.Lineage.Factors[0].Text
                && !endogenous.Any(column.Lineage.Contains)
                && stored.Describe(column) is { } form
            )
                yield return InferenceWarning.Of(
                    WarningKind.NotExogenous,
                    $"'{column.Name}' is taken as exogenous, but its values are {form}, which is endogenous. That biases every coefficient. Remove it, or make it endogenous too, with the same function of the instrument as its own instrument."
                );
        }
    }
}
