using System.Globalization;

namespace ClusterInference.Data.Formulas;

/// <summary>Parses arithmetic: the outcome, and whatever stands inside a function's brackets. Columns take the data's spelling.</summary>
internal sealed class ExpressionParser(TokenReader tokens, IReadOnlyList<string> columns)
{
    private static readonly string[][] Levels =
    [
        ["<=", ">=", "==", "!=", "<", ">"],
        ["+", "-"],
        ["*", "/"],
    ];

    public Expression Arithmetic() => Binary(0);

    /// <summary>A column or a function call.</summary>
    public Expression Atom()
    {
        string name = tokens.Name() ?? throw tokens.Error("expected a column name");
        if (name[0] == '`' || !tokens.Accept("("))
            return new Variable(Names.Find(columns, name.Trim('`'), "column") is >= 0 and int index ? columns[index] : name.Trim('`'));
        var arguments = new List<Expression>();
        do arguments.Add(tokens.Nested(Arithmetic));
        while (tokens.Accept(","));
        tokens.Expect(")");
        return new Call($"{name}({string.Join(", ", arguments.Select(argument => argument.Code))})", name, [.. arguments]);
    }

    private static Call Join(Expression left, string symbol, Expression right) =>
        new(left.Code + symbol + right.Code, symbol, [left, right]);

    private Expression Binary(int level) => level == Levels.Length ? Signed() : Chain(Binary(level + 1), level);

    // Each link deepens the tree that is evaluated later, so it counts as nesting.
    private Expression Chain(Expression left, int level) =>
        tokens.AcceptAny(Levels[level]) is { } symbol ? tokens.Nested(() => Chain(Join(left, symbol, Binary(level + 1)), level)) : left;

    private Expression Signed()
    {
        if (tokens.Accept("-"))
            return Join(new Constant("", 0), "-", tokens.Nested(Signed));
        Expression operand = Operand();
        return tokens.AcceptAny("^", "**") is null ? operand : Join(operand, "^", tokens.Nested(Signed));
    }

    private Expression Operand()
    {
        if (tokens.Number() is { } number)
            return new Constant(number, double.Parse(number, CultureInfo.InvariantCulture));
        if (!tokens.Accept("("))
            return Atom();
        Expression inner = tokens.Nested(Arithmetic);
        tokens.Expect(")");
        return new Call($"({inner.Code})", "I", [inner]);
    }
}
