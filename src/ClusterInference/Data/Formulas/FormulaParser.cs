namespace ClusterInference.Data.Formulas;

/// <summary>Parses <c>outcome ~ regressors | effects | endogenous ~ instruments</c> and expands <c>*</c> and <c>:</c>.</summary>
internal sealed class FormulaParser
{
    private const int MaxTerms = 2_000;

    private readonly TokenReader tokens;
    private readonly ExpressionParser expressions;
    private readonly IReadOnlyList<string> columns;
    private readonly List<string> idleRemovals = [];
    private readonly List<(string Effect, Expression Variable)> slopes = [];

    private FormulaParser(string text, IReadOnlyList<string> columns)
    {
        tokens = new TokenReader(text, "formula", "Write it like y ~ x + log(w) | firm + year | endog ~ z");
        this.columns = columns;
        expressions = new ExpressionParser(tokens, columns);
    }

    public static Formula Parse(string text, IReadOnlyList<string> columns) => new FormulaParser(text, columns).Whole();

    /// <summary>The same for a:b and b:a.</summary>
    public static string Key(IEnumerable<Expression> term) =>
        string.Join('\0', term.Select(part => part.Code).Order(StringComparer.Ordinal));

    private Formula Whole()
    {
        Expression outcome = expressions.Arithmetic();
        tokens.Expect("~");
        List<Expression[]> regressors = Sum(out bool intercept),
            effects = [],
            endogenous = [],
            instruments = [];
        for (int part = 0; part < 2 && endogenous.Count == 0 && tokens.Accept("|"); part++)
        {
            List<Expression[]> terms = Sum(out _, effects: part == 0);
            if (part == 0 && !tokens.Accept("~"))
            {
                effects = terms;
                continue;
            }

            if (part == 1)
                tokens.Expect("~");
            else if (slopes.Count > 0)
                throw tokens.Error("slopes in square brackets belong among the absorbed effects");
            (endogenous, instruments) = (terms, Sum(out _));
            if (endogenous.Count == 0 || instruments.Count == 0)
                throw tokens.Error("the last part needs an endogenous regressor before its '~' and an instrument after it");
        }

        if (!tokens.AtEnd)
            throw tokens.Error(
                tokens.IsAt("[")
                    ? "slopes in square brackets belong among the absorbed effects, as in y ~ x | state[year]"
                    : "expected '+' or the end; arithmetic goes inside I(), as in I(x^2)"
            );

        ILookup<bool, Expression[]> isOffset = regressors.ToLookup(term => term is [Call { Function: "offset", Arguments: [_] }]);
        return new Formula(outcome, intercept, [.. isOffset[false]], effects, endogenous, instruments)
        {
            IdleRemovals = [.. idleRemovals],
            Slopes = slopes
                .DistinctBy(slope => (slope.Effect, slope.Variable.Code))
                .ToLookup(slope => slope.Effect, slope => slope.Variable),
            Offsets = [.. isOffset[true].Select(term => ((Call)term[0]).Arguments[0])],
        };
    }

    private List<Expression[]> Sum(out bool intercept, bool effects = false)
    {
        intercept = true;
        var terms = new List<Expression[]>();
        for (string? sign = tokens.AcceptAny("+", "-") ?? "+"; sign is not null; sign = tokens.AcceptAny("+", "-"))
        {
            if (tokens.Number() is { } number)
            {
                intercept = number is "0" or "1"
                    ? (number == "1") == (sign == "+")
                    : throw tokens.Error("a number other than 0 or 1 is not a term");
            }
            else if (sign == "+")
            {
                terms = Limited(terms.Concat(Product(effects)));
            }
            else
            {
                List<Expression[]> unwanted = Product(effects);
                idleRemovals.AddRange(unwanted.ExceptBy(terms.Select(Key), Key).Select(Formula.Spell));
                HashSet<string> removed = [.. unwanted.Select(Key)];
                terms.RemoveAll(term => removed.Contains(Key(term)));
            }
        }

        // Main effects first, as in R, so that a collinear interaction is what gets dropped.
        return [.. terms.DistinctBy(Key).OrderBy(term => term.Length)];
    }

    private List<Expression[]> Product(bool effects)
    {
        List<Expression[]> terms = Interaction(effects);
        while (tokens.Accept("*"))
        {
            List<Expression[]> right = Interaction(effects);
            terms = Limited(terms.Concat(right).Concat(Cross(terms, right)));
        }

        return terms;
    }

    private List<Expression[]> Interaction(bool effects)
    {
        List<Expression[]> terms = Group();
        while (tokens.Accept(":") || (effects && tokens.Accept("^")))
            terms = Cross(terms, Group());
        if (effects && tokens.Accept("["))
            ReadSlopes(terms);
        return terms;
    }

    private void ReadSlopes(List<Expression[]> effects)
    {
        if (tokens.IsAt("["))
            throw tokens.Error(
                "absorbed slopes come with their intercepts, as in state[year]; for slopes alone, write C(state):year among the regressors"
            );
        do
        {
            Expression variable = expressions.Arithmetic();
            slopes.AddRange(effects.Select(effect => (Key(effect), variable)));
        } while (tokens.Accept(","));
        tokens.Expect("]");
    }

    /// <summary>Every column whose name starts so, in the table's order.</summary>
    private List<Expression[]> StartingWith(string prefix)
    {
        string[] found = [.. columns.Where(column => column.StartsWith(prefix, StringComparison.Ordinal))];
        return Array.Exists(found, column => column != prefix)
            ? Limited(found.Select(column => (Expression[])[new Variable(column)]))
            : throw tokens.Error(
                $"'{prefix}*' stands for the columns whose names start so, and there is {(found.Length == 0 ? "none" : "no other")}; a product needs a second term"
            );
    }

    /// <summary>fixest's i(k, x) is the product of C(k) and x.</summary>
    private Expression[] Term(Expression atom)
    {
        if (atom is not Call { Function: "i", Arguments: [var levels, var other] } call)
            return [atom];
        return other.Nodes.OfType<Variable>().Any()
            ? [Call.Categories("i", [levels], call.References), other]
            : throw tokens.Error($"a reference level needs its keyword, as in i({levels.Code}, ref = {other.Code})");
    }

    private List<Expression[]> Group()
    {
        if (tokens.Prefix() is { } prefix)
            return StartingWith(prefix);
        if (!tokens.Accept("("))
            return [.. expressions.Atoms().Select(Term)];

        List<Expression[]> terms = tokens.Nested(() =>
            Sum(out bool intercept) is var inner && intercept
                ? inner
                : throw tokens.Error("the intercept can be removed only outside brackets")
        );
        return tokens.Accept(")")
            ? terms
            : throw tokens.Error(tokens.AtEnd ? "expected ')'" : "expected ')'; arithmetic and comparisons go inside I(), as in I(x > 3)");
    }

    private List<Expression[]> Cross(List<Expression[]> left, List<Expression[]> right) =>
        Limited(left.SelectMany(a => right.Select(b => a.Concat(b).DistinctBy(part => part.Code).ToArray())));

    private List<Expression[]> Limited(IEnumerable<Expression[]> terms)
    {
        List<Expression[]> list = [.. terms.Take(MaxTerms + 1)];
        return list.Count <= MaxTerms && list.TrueForAll(term => term.Length <= 10)
            ? list
            : throw tokens.Error($"it expands to more than {MaxTerms} terms, or to an interaction of more than 10 columns");
    }
}
