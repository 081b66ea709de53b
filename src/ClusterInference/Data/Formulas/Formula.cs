namespace ClusterInference.Data.Formulas;

/// <summary>A parsed formula. Each term is the list of expressions that it multiplies, or for an effect, crosses.</summary>
internal sealed record Formula(
    Expression Outcome,
    bool HasIntercept,
    IReadOnlyList<Expression[]> Regressors,
    IReadOnlyList<Expression[]> Effects,
    IReadOnlyList<Expression[]> Endogenous,
    IReadOnlyList<Expression[]> Instruments
)
{
    /// <summary>Terms after a minus sign that had nothing to remove.</summary>
    public string[] IdleRemovals { get; init; } = [];

    /// <summary>What stands inside each offset() among the regressors.</summary>
    public Expression[] Offsets { get; init; } = [];

    /// <summary>The terms that become columns: the outcome, the regressors and the instruments.</summary>
    public IEnumerable<Expression[]> ColumnTerms =>
        [
            [Outcome],
            .. Regressors,
            .. Endogenous,
            .. Instruments,
        ];

    /// <summary>Every factor of every term, the effects' and offsets' included.</summary>
    public IEnumerable<Expression> Factors => ColumnTerms.Concat(Effects).SelectMany(term => term).Concat(Offsets);

    /// <summary>One term as it is written.</summary>
    public static string Spell(IEnumerable<Expression> term) => string.Join(':', term.Select(factor => factor.Code));

    /// <summary>The formula as it can be written.</summary>
    public override string ToString()
    {
        static string Sum(IEnumerable<Expression[]> terms) => string.Join(" + ", terms.Select(Spell));
        string regressors = Regressors.Count == 0 ? (HasIntercept ? "1" : "0") : (HasIntercept ? "" : "0 + ") + Sum(Regressors);
        return $"{Outcome.Code} ~ {regressors}"
            + string.Concat(Offsets.Select(offset => $" + offset({offset.Code})"))
            + (Effects.Count == 0 ? "" : $" | {Sum(Effects)}")
            + (Endogenous.Count == 0 ? "" : $" | {Sum(Endogenous)} ~ {Sum(Instruments)}");
    }
}
