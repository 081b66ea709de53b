using System.Globalization;
using System.Numerics;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>Writes a formula's expressions in SQL, with the meaning that <see cref="Evaluator"/> gives them.</summary>
internal sealed class SqlTranslator(SqlColumns columns)
{
    /// <summary>Stands for the result of a scale() whose mean is not yet known. No name or value can hold this character.</summary>
    public const string Pending = "\0";

    // A guard repeats its operand, so nested functions double the length at each level.
    private const int MostCharacters = 100_000;

    /// <summary>The mean and standard deviation behind each scale(), by its code.</summary>
    public Dictionary<string, (double Mean, double Spread)> Scales { get; } = [];

    /// <summary>Each text that something was compared with, and the condition that it is equal.</summary>
    public Dictionary<(string Operand, string Literal), string> TextsSought { get; } = [];

    public SqlValue Translate(Expression expression)
    {
        SqlValue value = expression switch
        {
            Variable variable => columns[variable.Name],
            Constant { Value: double.NaN } => new SqlValue(ColumnKind.Number, AsDouble("NULL"), True),
            Constant constant => new SqlValue(
                ColumnKind.Number,
                double.IsFinite(constant.Value) ? Number(constant.Value) : AsDouble("NULL"),
                False
            ),
            Literal literal when string.IsNullOrWhiteSpace(literal.Value) => new SqlValue(ColumnKind.Text, "CAST(NULL AS VARCHAR)", True),
            Literal literal => new SqlValue(ColumnKind.Text, Text(literal.Value), False),
            _ => Translate((Call)expression),
        };
        return value.Sql.Length + value.Missing.Length <= MostCharacters
            ? value
            : throw Guard.Invalid(
                $"'{Guard.Shorten(expression.Text)}' is nested too deeply to write in SQL. Compute it as a column of a query."
            );
    }

    public SqlValue Numeric(Expression expression) =>
        Translate(expression) is { Kind: not ColumnKind.Text } value
            ? value
            : throw Guard.Invalid(
                $"'{Guard.Shorten(expression.Text)}' must hold numbers here, but the database stores it as text. Cast it in a query."
            );

    private static SqlValue Derived(string sql, params SqlValue[] operands) =>
        new(ColumnKind.Number, sql, Any(operands.Select(operand => operand.Missing)));

    private static SqlValue Known(string condition) => new(ColumnKind.Number, Indicator(condition), False) { IsCondition = true };

    /// <summary>"And" is false as soon as either side is, and "or" true, even if the other side is missing or undefined.</summary>
    private static SqlValue Connect(SqlValue a, SqlValue b, bool isOr)
    {
        string holds = $"({a.Sql} = 1 {(isOr ? "OR" : "AND")} {b.Sql} = 1)";
        string sql = AsDouble($"CASE WHEN {holds} THEN 1 WHEN NOT {holds} THEN 0 END");
        return new SqlValue(ColumnKind.Number, sql, $"({holds} IS NULL AND {Any([a.Missing, b.Missing])})") { IsCondition = true };
    }

    private SqlValue Translate(Call call) =>
        call switch
        {
            { IsShift: true } => throw Guard.Invalid(
                $"'{Guard.Shorten(call.Text)}' reads other rows, which a sum cannot. Compute it as a column of a query, with the engine's LAG or LEAD."
            ),
            { Arguments: [var only] } when Evaluator.AsksForCategories(call) => Translate(only),
            { Function: "I", Arguments: [var only] } when Numeric(only) is var value => value with
            {
                Kind = ColumnKind.Number,
                Key = value.Sql,
            },
            { Function: "ifelse", Arguments: [var condition, var yes, var no] } => Choose(Truth(condition), yes, no),
            { IsComparison: true, Arguments: [var left, var right] } => Compare(call.Function, left, right),
            { Function: "&" or "|", Arguments: [var left, var right] } => Connect(Truth(left), Truth(right), call.Function == "|"),
            { Function: "!", Arguments: [var only] } when Truth(only) is var truth => Derived($"(1 - {truth.Sql})", truth) with
            {
                IsCondition = true,
            },
            { Function: "missing" or "is.na" } => Known(Any(call.Arguments.Select(argument => Translate(argument).Missing))),
            { Function: "finite" or "is.finite", Arguments: [var only] } => Known($"({Numeric(only).Sql}) IS NOT NULL"),
            { Function: "inlist", Arguments: [var value, _, ..] } => AnyOf([
                .. call.Arguments.Skip(1).Select(item => Compare("==", value, item)),
            ]),
            { Function: "scale", Arguments: [var only] } => Scale(call, Numeric(only)),
            { Arguments: [var only] } when Functions.Unary(call.Function) is not null && Numeric(only) is var x => Derived(
                SqlFunctions.Unary(call.Function, x.Sql)!,
                x
            ),
            { Arguments: [var left, var right] }
                when Functions.Binary(call.Function) is not null && (Numeric(left), Numeric(right)) is var (a, b) => Derived(
                SqlFunctions.Binary(call.Function, a.Sql, b.Sql)!,
                a,
                b
            ),
            _ => throw Evaluator.Unknown(call),
        };

    /// <summary>One flat condition, where a chain of "or" would repeat each earlier item at every step.</summary>
    private static SqlValue AnyOf(SqlValue[] conditions)
    {
        string holds = Any(conditions.Select(condition => $"{condition.Sql} = 1"));
        return new SqlValue(
            ColumnKind.Number,
            SqlFunctions.Compare("==", $"CASE WHEN {holds} THEN 1 WHEN NOT {holds} THEN 0 END", "1"),
            $"({holds} IS NULL AND {Any(conditions.Select(condition => condition.Missing))})"
        )
        {
            IsCondition = true,
        };
    }

    /// <summary>A number other than 0 and 1 is undefined as a condition, since year == 1985 | 1986 would hold in every row.</summary>
    private SqlValue Truth(Expression condition) =>
        Numeric(condition) is var value && value.IsCondition ? value : Derived(Only($"{value.Sql} IN (0, 1)", value.Sql), value);

    private SqlValue Scale(Call call, SqlValue x) =>
        Derived(
            Scales.TryGetValue(call.Code, out (double Mean, double Spread) by)
                ? $"(({x.Sql} - {Number(by.Mean)}) / {Number(by.Spread)})"
                : Pending,
            x
        );

    private SqlValue Choose(SqlValue condition, Expression yes, Expression no)
    {
        bool isText = Translate(yes).Kind == ColumnKind.Text && Translate(no).Kind == ColumnKind.Text;
        (SqlValue a, SqlValue b) = isText ? (Translate(yes), Translate(no)) : (Numeric(yes), Numeric(no));
        string sql = $"CASE WHEN {condition.Sql} = 1 THEN {a.Sql} WHEN {condition.Sql} = 0 THEN {b.Sql} END";
        string Taken(string side, SqlValue value) =>
            value.Missing == False ? False : $"({Indicator($"{condition.Sql} = {side}")} = 1 AND {value.Missing})";
        return new SqlValue(isText ? ColumnKind.Text : ColumnKind.Number, sql, Any([condition.Missing, Taken("1", a), Taken("0", b)]));
    }

    private SqlValue Compare(string symbol, Expression left, Expression right)
    {
        if (right is Constant { Value: double.NaN })
            throw Guard.Invalid($"A comparison with NA is always missing. Write missing({left.Code}) or !missing({left.Code}).");
        (SqlValue a, SqlValue b) = (Operand(left, right, symbol), Operand(right, left, symbol));
        if (a.Kind == ColumnKind.Text != (b.Kind == ColumnKind.Text))
            (a, b) = (Numeric(left), Numeric(right));
        if (a.Kind == ColumnKind.Text && symbol is not ("==" or "!="))
            throw Guard.Invalid(
                $"'{Guard.Shorten(left.Text)}' is text, which each engine orders in its own way. Compare it with == or !=, or compute the comparison in a query."
            );

        // As doubles, neighbouring ids from 2^53 up would be equal.
        (string x, string y) = (Exact(left, a), Exact(right, b)) is ({ } first, { } second) ? (first, second) : (a.Sql, b.Sql);
        return Derived(SqlFunctions.Compare(symbol, x, y), a, b) with { IsCondition = true };
    }

    private static string? Exact(Expression side, SqlValue value) =>
        value.Kind == ColumnKind.Number && Comparison.Whole(side) is { } whole && BigInteger.Abs(whole) >= Column.FirstInexactWhole
            ? FormattableString.Invariant($"({whole})")
            : value.Exact;

    /// <summary>One side of a comparison. Text in quotes takes the kind of the other side.</summary>
    private SqlValue Operand(Expression side, Expression otherSide, string symbol)
    {
        SqlValue other = Translate(otherSide);
        if (other.Kind == ColumnKind.Date && side is not Literal && !side.Nodes.OfType<Variable>().Any())
            throw Guard.Invalid(
                $"'{Guard.Shorten(otherSide.Text)}' holds dates, and {Guard.Shorten(side.Text)} is a number. Write a date in quotes, as \"2005-01-31\"."
            );
        if (side is not Literal literal)
            return Translate(side);
        Comparison.RefuseBlank(literal, otherSide);
        if (other.Kind == ColumnKind.Text)
        {
            if (symbol is "==" or "!=")
                TextsSought[(otherSide.Text, literal.Code)] = $"{other.Sql} = {Text(literal.Value)}";
            return Translate(side);
        }

        double number =
            other.Kind == ColumnKind.Date ? Comparison.ToDays(literal, otherSide)
            : double.TryParse(literal.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) && double.IsFinite(parsed)
                ? parsed
            : throw Comparison.NotText(literal, otherSide);
        return new SqlValue(ColumnKind.Number, Number(number), False);
    }
}
