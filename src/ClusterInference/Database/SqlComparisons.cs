using System.Globalization;
using System.Numerics;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>Writes comparisons and inlist(), each at the precision of the column that is compared.</summary>
internal sealed class SqlComparisons(SqlTranslator translator, Dialect dialect)
{
    /// <summary>The most values in one inlist(). Each query repeats the list several times.</summary>
    public const int MostListed = 5_000;

    /// <summary>For each text operand by its name, its SQL and the texts that it was compared with.</summary>
    public Dictionary<string, (string Sql, HashSet<Literal> Texts)> TextsSought { get; } = [];

    public SqlValue Compare(string symbol, Expression left, Expression right)
    {
        Sides sides = SidesOf(symbol, left, right);
        string holds = $"({sides.Left} {symbol switch { "==" => "=", "!=" => "<>", _ => symbol }} {sides.Right})";
        if (sides.Stored is var (x, y))
            holds = symbol is "==" or "<=" or ">=" ? $"({holds} OR {x} = {y})" : $"({holds} AND {x} <> {y})";
        return SqlValue.Condition(holds, sides.Missing);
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
            let sides = SidesOf("==", value, item)
            from pair in sides.Pairs
            group pair.Right by (pair.Left, sides.Missing) into list
            select SqlValue.Condition(dialect.IsAmong(list.Key.Left, [.. list.Distinct()]), list.Key.Missing);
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

    /// <summary>One form of a side, as a single-precision column would store it.</summary>
    private static string AsSingle(Expression side, SqlValue value, string sql) =>
        value.IsSingle ? sql
        : double.TryParse(Digits(side), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? Number(Precision.Single.Round(number))
        : SqlFunctions.RoundToSingle(sql);

    private Sides SidesOf(string symbol, Expression left, Expression right)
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
        if ((Exact(left, a, b), Exact(right, b, a)) is ({ } first, { } second))
            return new Sides(first, second, missing);
        (string, string) Rounded(string x, string y) => a.IsSingle || b.IsSingle ? (AsSingle(left, a, x), AsSingle(right, b, y)) : (x, y);
        (string leftSql, string rightSql) = Rounded(a.AsCompared, b.AsCompared);
        return new Sides(leftSql, rightSql, missing, a.IsComputedFromSingle || b.IsComputedFromSingle ? Rounded(a.Sql, b.Sql) : null);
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

    /// <summary>What a comparison compares.</summary>
    /// <param name="Left">One side.</param>
    /// <param name="Right">The other.</param>
    /// <param name="Missing">The condition that either is missing.</param>
    /// <param name="Stored">
    /// Where a side was computed on the decimals behind single precision, both sides on the stored values. If those are equal, so are the
    /// sides, as when one column was computed as twice another.
    /// </param>
    private sealed record Sides(string Left, string Right, string Missing, (string Left, string Right)? Stored = null)
    {
        public (string Left, string Right)[] Pairs => Stored is { } stored ? [(Left, Right), stored] : [(Left, Right)];
    }
}
