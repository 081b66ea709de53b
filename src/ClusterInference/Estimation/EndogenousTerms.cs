using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>
/// Finds terms that are taken as exogenous but are built from the outcome or from an endogenous regressor of the same row. The formula
/// shows most of them; the data show a square, log or product that was stored as a column of its own.
/// </summary>
internal static class EndogenousTerms
{
    // A stored column was often rounded. It matches when no row is off by more than this share of its largest value.
    private const double Rounding = 1e-3;

    public static IEnumerable<InferenceWarning> Warnings(Formula formula, Design design)
    {
        Lineage[] endogenous = [.. formula.Endogenous.Select(Lineage.Of)];
        bool IsTainted(Expression[] term) => endogenous.Any(Lineage.Of(term).Contains);
        string[] Names(IEnumerable<Expression[]> terms) => [.. terms.Select(Formula.Spell)];

        if (formula.Regressors.Where(IsTainted).ToArray() is { Length: > 0 } controls)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Taken as exogenous, but built from an endogenous regressor: {Guard.List(Names(controls))}. That biases every coefficient. Instrument it too, as in: {InstrumentedFormula.Of(formula, controls)}"
            );
        if (Names(formula.Instruments.Concat(formula.Effects).Where(IsTainted)) is { Length: > 0 } others)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Used as an instrument or an absorbed effect, but built from an endogenous regressor: {Guard.List(others)}. That biases every coefficient. Remove it."
            );
        IEnumerable<Expression[]> exogenous = formula.Regressors.Concat(formula.Instruments).Concat(formula.Effects);
        if (Names(exogenous.Where(term => Lineage.Of(term).Contains(design.Outcome.Lineage))) is { Length: > 0 } circular)
            yield return InferenceWarning.Of(
                WarningKind.NotExogenous,
                $"Taken as exogenous, but built from the same row's outcome: {Guard.List(circular)}. It then holds that row's error. Remove it, or instrument it."
            );
        foreach (NamedVector control in design.Exogenous.Where(control => design.Endogenous.Length > 0 && !endogenous.Any(control.Lineage.Contains)))
        {
            if (StoredForm(control, design) is { } form)
                yield return InferenceWarning.Of(
                    WarningKind.NotExogenous,
                    $"'{control.Name}' is taken as exogenous, but its values are {form}, which is endogenous. That biases every coefficient. Move it before the last '~', and add an instrument for it, such as the same function of the instrument."
                );
        }
    }

    /// <summary>How a control's values come from an endogenous regressor's, in words; null if they do not.</summary>
    private static string? StoredForm(NamedVector control, Design design)
    {
        double[] values = control.Values;
        int largest = 0;
        for (int row = 1; row < values.Length; row++)
            largest = Math.Abs(values[row]) > Math.Abs(values[largest]) ? row : largest;
        bool Near(int row, double value) => Math.Abs(values[row] - value) <= Rounding * Math.Abs(values[largest]);
        bool Matches(Func<int, double> value) => Near(largest, value(largest)) && Enumerable.Range(0, values.Length).All(row => Near(row, value(row)));
        foreach ((string name, double[] x) in design.Endogenous)
        {
            if (Matches(row => x[row] * x[row]))
                return $"the square of '{name}'";
            if (Matches(row => x[row] * x[row] * x[row]))
                return $"the cube of '{name}'";
            if (Matches(row => Math.Log(x[row])))
                return $"the log of '{name}'";
            if (design.Exogenous.FirstOrDefault(other => other != control && Matches(row => x[row] * other.Values[row])) is { } partner)
                return $"'{partner.Name}' times '{name}'";
        }

        return null;
    }
}
