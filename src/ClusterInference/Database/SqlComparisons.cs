using System.Globalization;
using System.Numerics;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>Writes comparisons and inlist(), each at the precision of the column that is compared.</summary>
internal sealed class SqlComparisons(SqlTranslator translator)
{
    /// <summary>The most values in one inlist(). Each query repeats the list several times.</summary>
    public const int MostListed = 5_000;

    /// <summary>For each text operand by its name, its SQL and the texts that it was compared with.</summary>
    public Dictionary<string, (string Sql, HashSet<Literal> Texts)> TextsSought { get; } = [];

    public SqlValue Compare(string symbol, Expression left, Expression right)
    {
        (string x, string y, string missing) = Sides(symbol, left, right);
        return SqlValue.Condition($"({x} {symbol switch { "==" => "=", "!=" => "<>", _ => symbol }} {y})", missing);
    }

    /// <summary>The written values go into one IN, which names the column once and lets the engine look them up.</summary>
    public SqlValue InList(Call call)
    {
        (Expression value, Expression[] items) = (call.Arguments[0], call.Arguments[1..]);
        if (items.Length > MostListed)
            throw Guard.Invalid(
                $"'{Guard.Shorten(call.Text)}' lists {items.Length:N0} values, and the limit in a database is {MostListed:N0}. Store them as a table, and compute the condition as a column of a query."
            );
        ILookup<bool, Expression> isWritten = items.ToLookup(IsWritten);
        IEnumerable<SqlValue> lists =
            from item in isWritten[true]
            let sides = Sides("==", value, item)
            group sides.Right by (sides.Left, sides.Missing) into list
            select SqlValue.Condition($"({list.Key.Left} IN ({List(list.Distinct())}))", list.Key.Missing);
        return SqlValue.Connect([.. lists, .. isWritten[false].Select(item => Compare("==", value, item))], isOr: true);
    }

    private static bool IsWritten(Expression side) => !side.Nodes.OfType<Variable>().Any();

    /// <summary>The digits of a number that is written out, with any sign, brackets or quotes; otherwise null.</summary>
    private static string? Digits(Expression side) =>
        side switch
        {
            Constant constant => constant.Code,
            Literal literal => literal.Value,
            Call { Function: "I", Arguments: [var inner] } => Digits(inner),
            Call { Function: "-", Arguments: [Constant { Code: "" }, var inner] } when Digits(inner) is { } digits => "-" + digits,
            _ => null,
        };

    /// <summary>One side with every digit, in a form that the other can be compared with; null if it has none.</summary>
    private static string? Exact(Expression side, SqlValue value, SqlValue other)
    {
        if (value.Kind != ColumnKind.Number || Digits(side) is not { } digits)
            return value.Exact;
        if (other.Decimals is { } type)
            return type.Spell(digits);

        // As doubles, neighbouring ids from 2^53 up would be equal.
        return Comparison.Whole(side) is { } whole && BigInteger.Abs(whole) >= Column.FirstInexactWhole
            ? FormattableString.Invariant($"({whole})")
            : null;
    }

    /// <summary>A side rounded to single precision, as it would be if the other side's column stored it.</summary>
    private static string AsSingle(Expression side, SqlValue value)
    {
        if (value.IsSingle)
            return value.Sql;
        if (double.TryParse(Digits(side), NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return float.IsFinite((float)number) ? Number((float)number) : value.Sql;

        // PostgreSQL fails outside the type's range.
        string fits = $"ABS({value.Sql}) BETWEEN {Number(float.Epsilon)} AND {Number(float.MaxValue)}";
        return $"CASE WHEN {fits} THEN {AsDouble($"CAST({value.Sql} AS REAL)")} ELSE {value.Sql} END";
    }

    /// <summary>What to compare, and the condition that either side is missing.</summary>
    private (string Left, string Right, string Missing) Sides(string symbol, Expression left, Expression right)
    {
        if (right is Constant { Value: double.NaN })
            throw Guard.Invalid($"A comparison with NA is always missing. Write missing({left.Code}) or !missing({left.Code}).");
        (SqlValue a, SqlValue b) = (Operand(left, right, symbol), Operand(right, left, symbol));
        if (a.Kind == ColumnKind.Text != (b.Kind == ColumnKind.Text))
            (a, b) = (translator.Numeric(left), translator.Numeric(right));
        if (a.Kind == ColumnKind.Text && symbol is not ("==" or "!="))
            throw Guard.Invalid(
                $"'{Guard.Shorten(left.Text)}' is text, which each engine orders in its own way. Compare it with == or !=, or compute the comparison in a query."
            );

        string missing = Any([a.Missing, b.Missing]);
        if (a.IsSingle || b.IsSingle)
            return (AsSingle(left, a), AsSingle(right, b), missing);
        return (Exact(left, a, b), Exact(right, b, a)) is ({ } first, { } second) ? (first, second, missing) : (a.Sql, b.Sql, missing);
    }

    /// <summary>One side of a comparison. Text in quotes takes the kind of the other side.</summary>
    private SqlValue Operand(Expression side, Expression otherSide, string symbol)
    {
        SqlValue other = translator.Translate(otherSide);
        if (other.Kind == ColumnKind.Date && side is not Literal && IsWritten(side))
            throw Guard.Invalid(
                $"'{Guard.Shorten(otherSide.Text)}' holds dates, and {Guard.Shorten(side.Text)} is a number. Write a date in quotes, as \"2005-01-31\"."
            );
        if (side is not Literal literal)
            return translator.Translate(side);
        Comparison.RefuseBlank(literal, otherSide);
        if (other.Kind == ColumnKind.Text)
        {
            if (symbol is "==" or "!=")
            {
                // The later form is kept, in which any scale() is known.
                HashSet<Literal> texts = TextsSought.GetValueOrDefault(otherSide.Text).Texts ?? [];
                texts.Add(literal);
                TextsSought[otherSide.Text] = (other.Sql, texts);
            }

            return translator.Translate(side);
        }

        double number =
            other.Kind == ColumnKind.Date ? Comparison.ToDays(literal, otherSide)
            : double.TryParse(literal.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) && double.IsFinite(parsed)
                ? parsed
            : throw Comparison.NotText(literal, otherSide);
        return new SqlValue(ColumnKind.Number, Number(number), False);
    }
}
