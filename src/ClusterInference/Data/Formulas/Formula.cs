namespace ClusterInference.Data.Formulas;

/// <summary>A parsed formula. Each term is the list of expressions that it multiplies, or for an effect, crosses.</summary>
internal sealed record Formula(
    Expression Outcome,
    bool HasIntercept,
    IReadOnlyList<Expression[]> Regressors,
    IReadOnlyList<Expression[]> Effects,
    IReadOnlyList<Expression[]> Endogenous,
    IReadOnlyList<Expression[]> Instruments
);
