using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>Writes a formula's expressions in SQL, with the meaning that <see cref="Evaluator"/> gives them.</summary>
internal sealed class SqlTranslator
{
    /// <summary>Stands for the result of a scale() whose mean is not yet known. No name or value can hold this character.</summary>
    public const string Pending = "\0";

    // A guard repeats its operand, so nested functions double the length at each level. A list or a chain only grows with its own length.
    private const int MostCharacters = 100_000,
        MostPerCharacter = 100;

    private readonly SqlColumns columns;
    private readonly Dialect dialect;
    private readonly Dictionary<Expression, SqlValue> known = new(ReferenceEqualityComparer.Instance);

    // The mean and standard deviation behind each scale(), by its code.
    private readonly Dictionary<string, (double Mean, double Spread)> scales = [];

    public SqlTranslator(SqlColumns columns, Dialect dialect) =>
        (this.columns, this.dialect, Comparisons) = (columns, dialect, new SqlComparisons(this, dialect));

    public SqlComparisons Comparisons { get; }

    public void SetScale(Call call, double mean, double spread)
    {
        scales[call.Code] = (mean, spread);
        known.Clear();
    }

    public SqlValue Translate(Expression expression)
    {
        if (known.TryGetValue(expression, out SqlValue? value))
            return value;
        value = expression switch
        {
            Variable variable => columns[variable.Name],
            Constant { Value: double.NaN } => new SqlValue(ColumnKind.Number, AsDouble("NULL"), True),
            Constant constant => new SqlValue(
                ColumnKind.Number,
                double.IsFinite(constant.Value) ? Number(constant.Value) : AsDouble("NULL"),
                False
            ),
            Literal literal when string.IsNullOrWhiteSpace(literal.Value) => new SqlValue(ColumnKind.Text, "CAST(NULL AS VARCHAR)", True),
            Literal literal => new SqlValue(ColumnKind.Text, dialect.Text(literal.Value), False),
            _ => Translate((Call)expression),
        };
        return value.Sql.Length + value.Missing.Length <= MostCharacters + MostPerCharacter * expression.Code.Length
            ? known[expression] = value
            : throw Guard.Invalid(
                $"'{Guard.Shorten(expression.Text)}' is nested too deeply to write in SQL. Compute it as a column of a query."
            );
    }

    public SqlValue Numeric(Expression expression) =>
        Translate(expression) is { Kind: not ColumnKind.Text } value
            ? value
            : throw Guard.Invalid(
                $"'{Guard.Shorten(expression.Text)}' must hold numbers here, but the database stores it as text. {dialect.CastAdvice(Name(Guard.Shorten(expression.Text)))}"
            );

    private static SqlValue Derived(string sql, params SqlValue[] operands) =>
        new(ColumnKind.Number, sql, Any(operands.Select(operand => operand.Missing)));

    /// <summary>Arithmetic on the stored numbers, which fits use, and on the decimals that any in single precision stand for.</summary>
    private static SqlValue Arithmetic(SqlValue[] operands, Func<string[], string> compute)
    {
        SqlValue value = Derived(compute(Array.ConvertAll(operands, operand => operand.Sql)), operands);
        if (Array.TrueForAll(operands, operand => operand.FromDecimals is null))
            return value;
        value = value with { FromDecimals = compute(Array.ConvertAll(operands, operand => operand.FromDecimals ?? operand.Sql)) };
        return value with { Key = value.Level };
    }

    /// <summary>The operands of a chain of one operation, such as a | b | c or max(max(a, b), c), through any brackets.</summary>
    private static IEnumerable<Expression> Links(Call chain) =>
        chain.Arguments.SelectMany(link =>
            Unbracketed(link) is Call { Arguments: [_, _] } inner && inner.Function == chain.Function ? Links(inner) : [link]
        );

    private static Expression Unbracketed(Expression expression) =>
        expression is Call { Function: "I", Arguments: [var inner] } ? Unbracketed(inner) : expression;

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
                Key = value.AsCompared,
            },
            { Function: "ifelse", Arguments: [var condition, var yes, var no] } => Choose(Truth(condition), yes, no),
            { IsComparison: true, Arguments: [var left, var right] } => Comparisons.Compare(call.Function, left, right),
            { Function: "&" or "|", Arguments: [_, _] } => SqlValue.Connect([.. Links(call).Select(Truth)], call.Function == "|"),
            { Function: "!", Arguments: [var only] } when Truth(only) is var truth => SqlValue.Condition(
                $"(NOT {truth.Holds})",
                truth.Missing
            ),
            { Function: "missing" or "is.na" } => SqlValue.Condition(
                $"({Any(call.Arguments.Select(argument => Translate(argument).Missing))})",
                False
            ),
            { Function: "finite" or "is.finite", Arguments: [var only] } => SqlValue.Condition(
                $"(({Numeric(only).Sql}) IS NOT NULL)",
                False
            ),
            { Function: "inlist", Arguments: [_, _, ..] } => Comparisons.InList(call),
            { Function: "min" or "pmin" or "max" or "pmax", Arguments: [_, _] } when Links(call).ToArray() is { Length: > 2 } links =>
                Arithmetic(Array.ConvertAll(links, Numeric), all => dialect.Extreme(call.Function is "min" or "pmin", all)),
            { Function: "scale", Arguments: [var only] } => Scale(call, Numeric(only)),

            // A step would turn the last bit of a single-precision number into a whole unit.
            { Function: "floor" or "round", Arguments: [var only] } when Numeric(only) is var x => Derived(
                SqlFunctions.Unary(call.Function, x.AsWritten)!,
                x
            ),
            { Arguments: [var only] } when Functions.Unary(call.Function) is not null => Arithmetic([Numeric(only)], x =>
                SqlFunctions.Unary(call.Function, x[0])!
            ),
            { Arguments: [var left, var right] } when Functions.Binary(call.Function) is not null => Arithmetic(
                [Numeric(left), Numeric(right)],
                x => SqlFunctions.Binary(call.Function, x[0], x[1])!
            ),
            _ => throw Evaluator.Unknown(call),
        };

    /// <summary>A number other than 0 and 1 is undefined as a condition, since year == 1985 | 1986 would hold in every row.</summary>
    private SqlValue Truth(Expression condition) =>
        Numeric(condition) is var value && value.Holds is not null
            ? value
            : SqlValue.Condition($"({Only($"{value.Sql} IN (0, 1)", value.Sql)} = 1)", value.Missing);

    private SqlValue Scale(Call call, SqlValue x) =>
        Derived(
            scales.TryGetValue(call.Code, out (double Mean, double Spread) by)
                ? $"(({x.Sql} - {Number(by.Mean)}) / {Number(by.Spread)})"
                : Pending,
            x
        );

    private SqlValue Choose(SqlValue condition, Expression yes, Expression no)
    {
        bool isText = Translate(yes).Kind == ColumnKind.Text && Translate(no).Kind == ColumnKind.Text;
        (SqlValue a, SqlValue b) = isText ? (Translate(yes), Translate(no)) : (Numeric(yes), Numeric(no));
        SqlValue chosen = Arithmetic([a, b], x => $"CASE WHEN {condition.Holds} THEN {x[0]} WHEN NOT {condition.Holds} THEN {x[1]} END");
        static string Taken(string holds, SqlValue value) =>
            value.Missing == False ? False : $"({Indicator(holds)} = 1 AND {value.Missing})";
        string missing = Any([condition.Missing, Taken(condition.Holds!, a), Taken($"NOT {condition.Holds}", b)]);
        return chosen with { Kind = isText ? ColumnKind.Text : ColumnKind.Number, Missing = missing };
    }
}
