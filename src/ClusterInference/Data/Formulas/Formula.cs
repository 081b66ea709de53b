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

    /// <summary>The variables on which each level of an effect has its own slope, by the effect's key.</summary>
    public required ILookup<string, Expression> Slopes { get; init; }

    /// <summary>The effects, and each of their slopes' variables as a term.</summary>
    public IEnumerable<Expression[]> Absorbed => Effects.Concat(Effects.SelectMany(SlopesOf).Select(slope => (Expression[])[slope]));

    /// <summary>The terms that become columns: the outcome, the regressors and the instruments.</summary>
    public IEnumerable<Expression[]> ColumnTerms =>
        [
            [Outcome],
            .. Regressors,
            .. Endogenous,
            .. Instruments,
        ];

    /// <summary>Every factor of every term, the effects' and offsets' included.</summary>
    public IEnumerable<Expression> Factors => ColumnTerms.Concat(Absorbed).SelectMany(term => term).Concat(Offsets);

    /// <summary>
    /// Gives each factor its name in the model's columns. Names keep their backticks only if two different terms would otherwise
    /// get the same one, as log(`a/b`) and log(a/b) do.
    /// </summary>
    public Func<Expression, string> Naming()
    {
        IEnumerable<string> plain = ColumnTerms.DistinctBy(Spell).Select(term => string.Join(':', term.Select(factor => factor.Text)));
        bool namesClash = plain.CountBy(name => name).Any(name => name.Value > 1);
        return factor => namesClash ? factor.Code : factor.Text;
    }

    /// <summary>One term as it is written.</summary>
    public static string Spell(IEnumerable<Expression> term) => string.Join(':', term.Select(factor => factor.Code));

    /// <summary>An absorbed effect as it is written among the regressors: a^b becomes C(a):C(b).</summary>
    public static string SpellAsDummies(IEnumerable<Expression> effect) =>
        string.Join(':', effect.Select(factor => Evaluator.AsksForCategories(factor) ? factor.Code : $"C({factor.Code})"));

    public IEnumerable<Expression> SlopesOf(Expression[] effect) => Slopes[FormulaParser.Key(effect)];

    /// <summary>The formula as it can be written.</summary>
    public override string ToString()
    {
        static string Sum(IEnumerable<Expression[]> terms) => string.Join(" + ", terms.Select(Spell));
        string Effect(Expression[] term) =>
            Spell(term) + (SlopesOf(term).Any() ? $"[{string.Join(", ", SlopesOf(term).Select(slope => slope.Code))}]" : "");
        string regressors = Regressors.Count == 0 ? (HasIntercept ? "1" : "0") : (HasIntercept ? "" : "0 + ") + Sum(Regressors);
        return $"{Outcome.Code} ~ {regressors}"
            + string.Concat(Offsets.Select(offset => $" + offset({offset.Code})"))
            + (Effects.Count == 0 ? "" : $" | {string.Join(" + ", Effects.Select(Effect))}")
            + (Endogenous.Count == 0 ? "" : $" | {Sum(Endogenous)} ~ {Sum(Instruments)}");
    }
}
