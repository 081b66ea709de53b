namespace ClusterInference.Data.Formulas;

/// <summary>Writes the formula that a warning suggests: some controls made endogenous, each with the same function of the instruments.</summary>
internal sealed class InstrumentedFormula
{
    // The endogenous regressors that stand alone, and the columns of the plainest one.
    private readonly HashSet<string> factors,
        columns;

    private InstrumentedFormula(Formula formula)
    {
        factors = [.. formula.Endogenous.Where(term => term.Length == 1).Select(term => term[0].Code)];
        columns = [.. formula.Endogenous.Select(Lineage.Of).MinBy(term => term.Sources.Length)!.Columns];
    }

    public static Formula Of(Formula formula, Expression[][] controls)
    {
        // Only the plainest instruments are multiplied out: a product's other factors are already in the control.
        int fewest = formula.Instruments.Min(term => term.Length);
        Expression[][] plain = [.. formula.Instruments.Where(term => term.Length == fewest)];
        var writer = new InstrumentedFormula(formula);
        IEnumerable<Expression[]> added =
            from control in controls
            from instrument in plain
            select control.SelectMany(factor => writer.Counterpart(factor, instrument)).ToArray();
        List<Expression[]> instruments = [.. formula.Instruments.Concat(added).DistinctBy(FormulaParser.Key)];

        // Two functions of one regressor may both have asked for the square.
        for (int power = 3; instruments.Count < formula.Endogenous.Count + controls.Length; power++)
            instruments.Add([Written(FormattableString.Invariant($"I({Product(plain[0])}^{power})"))]);
        return formula with
        {
            Regressors = [.. formula.Regressors.Except(controls)],
            Endogenous = [.. formula.Endogenous, .. controls],
            Instruments = instruments,
        };
    }

    /// <summary>An expression that is only ever printed.</summary>
    private static Call Written(string code) => new(code, "I", []);

    private static string Product(Expression[] term) =>
        term is [var only] ? only.Code : $"({string.Join('*', term.Select(part => part.Code))})";

    private Expression[] Counterpart(Expression factor, Expression[] instrument)
    {
        if (factors.Contains(factor.Code))
            return instrument;
        if (!Lineage.Of([factor]).Columns.Any(columns.Contains))
            return [factor];

        // A log or a root of the instrument may not exist, so any function but a polynomial gets its square.
        bool isPolynomial = factor.Nodes.OfType<Call>().All(call => call.Function is "I" or "+" or "-" or "*" or "^");
        return [Written(isPolynomial ? Substituted(factor, Product(instrument)) : $"I({Product(instrument)}^2)")];
    }

    private string Substituted(Expression expression, string replacement) =>
        expression switch
        {
            Variable variable when columns.Contains(variable.Name) => replacement,
            Call { Arguments: [var inner] } call => $"{(call.Code[0] == '(' ? "" : "I")}({Substituted(inner, replacement)})",
            Call { Arguments: [var left, var right] } call => Substituted(left, replacement)
                + call.Function
                + Substituted(right, replacement),
            _ => expression.Code,
        };
}
