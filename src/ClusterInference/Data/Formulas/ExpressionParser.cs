using System.Globalization;
using System.Text.RegularExpressions;
using ClusterInference.Guards;

namespace ClusterInference.Data.Formulas;

/// <summary>
/// Parses arithmetic and conditions: the outcome, a filter, and whatever stands inside a function's brackets. Columns take the
/// data's spelling.
/// </summary>
internal sealed partial class ExpressionParser(TokenReader tokens, IReadOnlyList<string> columns)
{
    // diff(x) holds x twice, so each nested one doubles the tree.
    private const int MostNodesInDifference = 1_000;

    private const int ComparisonLevel = 2;

    private static readonly string[][] Levels =
    [
        ["||", "|"],
        ["&&", "&"],
        ["<=", ">=", "==", "!=", "<", ">"],
        ["+", "-"],
        ["*", "/"],
    ];

    // While a term is read: its range of lags, the one of them in hand, and the ranges met. Null where no range may stand.
    private (int[]? Periods, int At, int Met)? range;

    /// <summary>Reads an operand of the caller's own kind, such as a coefficient; it gives null where there is none.</summary>
    public Func<Expression?>? OwnOperand { get; init; }

    /// <summary>Parses a whole text as one expression.</summary>
    public static Expression Parse(TokenReader tokens, IReadOnlyList<string> columns) => new ExpressionParser(tokens, columns).Whole();

    public Expression Whole()
    {
        Expression expression = Arithmetic();
        return tokens.AtEnd
            ? expression
            : throw tokens.Error(tokens.IsAt("=") ? "equality is written '=='" : "expected an operator or the end");
    }

    public Expression Arithmetic() => Binary(0);

    /// <summary>A column or a function call. With a range of lags in it, it is read once for each.</summary>
    public Expression[] Atoms()
    {
        int start = tokens.Position;
        var atoms = new List<Expression>();
        for (range = (null, 0, 0); range.Value.At < (range.Value.Periods?.Length ?? 1); range = (range.Value.Periods, atoms.Count, 0))
        {
            tokens.Position = start;
            atoms.Add(Atom());
        }

        range = null;
        return [.. atoms];
    }

    private static Call Join(Expression left, string symbol, Expression right) =>
        new(left.Code + symbol + right.Code, symbol, [left, right]);

    private static Call Function(string name, params Expression[] arguments) =>
        new($"{name}({string.Join(", ", arguments.Select(argument => argument.Code))})", name, arguments);

    private Expression Atom()
    {
        string name = tokens.Name() ?? throw tokens.Error("expected a column name");
        if (name[0] == '`' || !tokens.Accept("("))
            return Column(name.Trim('`'));
        var arguments = new List<Expression>();
        Call call = Function(name);
        do
        {
            if (arguments.Count == 1 && call.IsShift && tokens.Range() is { } periods)
                return Close(OneOfRange(name, arguments[0], periods));
            if (arguments.Count > 0 && call.IsCategories && tokens.AcceptKeyword("ref"))
                return Close(WithReferences(Function(name, [.. arguments])));
            arguments.Add(tokens.Nested(Arithmetic));
        } while (tokens.Accept(","));

        call = Function(name, [.. arguments]);
        return Close(name is "diff" or "d" ? Difference(call) : call);
    }

    private Call Close(Call call)
    {
        if (tokens.IsAt("="))
            throw tokens.Error("equality is written '=='");
        tokens.Expect(")");
        return call;
    }

    private Variable Column(string name)
    {
        if (Names.Find(columns, name, "column") is >= 0 and int index)
            return new Variable(columns[index]);
        if (StataOperator().Match(name) is { Success: true } stata && columns.Contains(stata.Groups[1].Value))
            throw Guard.Invalid(
                $"There is no column {ColumnName.Of(name)}. Stata's L., F., D., i. and c. are written lag(x), lead(x), diff(x), C(x) and x."
            );
        return new Variable(name);
    }

    /// <summary>The lag in hand, of several. A negative one is a lead.</summary>
    private Call OneOfRange(string name, Expression operand, int[] periods)
    {
        if (range is not { Met: 0, At: int at })
            throw tokens.Error("a range of lags makes several terms, so a regressor may hold one, and nothing else may");
        range = (periods, at, 1);
        string function =
            periods[at] >= 0 ? name
            : name is "lag" or "l" ? "lead"
            : "lag";
        return Function(
            function,
            operand,
            new Constant(Math.Abs(periods[at]).ToString(CultureInfo.InvariantCulture), Math.Abs(periods[at]))
        );
    }

    /// <summary>Reads one level, or several in c().</summary>
    private Call WithReferences(Call categories)
    {
        string Level() =>
            tokens.Quoted()
            ?? (tokens.Accept("-") ? "-" : "")
                + (tokens.Number() ?? tokens.Name() ?? throw tokens.Error("expected a level, such as -1 or \"Texas\""));
        bool isList = tokens.Accept("c(");
        List<string> levels = [Level()];
        while (isList && tokens.Accept(","))
            levels.Add(Level());
        if (isList)
            tokens.Expect(")");
        return Call.Categories(categories.Function, categories.Arguments, [.. levels]);
    }

    /// <summary>diff(x, k) is x − lag(x, k) under its own name, so that everything which looks for lags finds this one.</summary>
    private Call Difference(Call call) =>
        call.Nodes.Count() <= MostNodesInDifference
            ? new Call(call.Code, "-", [call.Arguments[0], call with { Function = "lag" }])
            : throw tokens.Error("differences are nested too deep");

    private Expression Binary(int level) => level == Levels.Length ? Signed() : Chain(Binary(level + 1), level);

    // Each link deepens the tree that is evaluated later, so it counts as nesting.
    private Expression Chain(Expression left, int level) =>
        tokens.AcceptAny(Levels[level]) is { } symbol
            ? tokens.Nested(() => Chain(Join(left, level < ComparisonLevel ? symbol[..1] : symbol, Binary(level + 1)), level))
            : left;

    private Expression Signed()
    {
        if (tokens.Accept("-"))
            return Join(new Constant("", 0), "-", tokens.Nested(Signed));

        // As in R, !a == b denies the whole comparison.
        if (tokens.Accept("!"))
        {
            Expression denied = tokens.Nested(() => Binary(ComparisonLevel));
            return new Call("!" + denied.Code, "!", [denied]);
        }

        Expression operand = Operand();
        return tokens.AcceptAny("^", "**") is null ? operand : Join(operand, "^", tokens.Nested(Signed));
    }

    private Expression MissingOr(Expression atom) =>
        atom is Variable { Name: "NA" } && !columns.Contains("NA") ? new Constant("NA", double.NaN) : atom;

    private Expression Operand()
    {
        if (OwnOperand?.Invoke() is { } own)
            return own;
        if (tokens.Number() is { } number)
            return new Constant(number, double.Parse(number, CultureInfo.InvariantCulture));
        if (tokens.Quoted() is { } text)
            return new Literal(text);
        if (tokens.IsAt("."))
            throw tokens.Error("a missing value is written NA, and is tested with missing(x)");
        if (!tokens.Accept("("))
            return MissingOr(Atom());
        Expression inner = tokens.Nested(Arithmetic);
        tokens.Expect(")");
        return new Call($"({inner.Code})", "I", [inner]);
    }

    [GeneratedRegex(@"^(?:[LlFfDd]\d*|i|c|ib\d+)\.(.+)")]
    private static partial Regex StataOperator();
}
