using System.Numerics;
using ClusterInference.Data;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>A table's columns, each under the rule for missing values that it would follow in memory.</summary>
internal sealed class SqlColumns((string Name, Type Type)[] columns)
{
    // Those of ASCII, which every encoding has.
    private const string Blanks = "(' ' || CHR(9) || CHR(10) || CHR(11) || CHR(12) || CHR(13))";

    private static readonly string Largest = Number(double.MaxValue);

    public string[] Names { get; } = Array.ConvertAll(columns, column => column.Name);

    public string Find(string name)
    {
        string exact = Names[Data.Names.Require(Names, name, "column")];
        return Names.Count(other => other == exact) == 1
            ? exact
            : throw Guard.Invalid($"Two columns are named '{Guard.Shorten(exact)}'. Rename one of them in the query.");
    }

    public SqlValue this[string name]
    {
        get
        {
            (string exact, Type type) = columns[Array.IndexOf(Names, Find(name))];
            return Read(Name(exact), type) is { } value
                ? value with
                {
                    Key = Name(exact),
                }
                : throw Guard.Invalid(
                    $"Column '{Guard.Shorten(exact)}' holds values of the type {type.Name}, which are not numbers, text or dates. Cast it in a query."
                );
        }
    }

    /// <summary>Ids as an engine returns them. Null is missing.</summary>
    public static Column ToColumn(string name, object?[] values)
    {
        Type[] types = [.. values.OfType<object>().Select(value => value.GetType()).Distinct()];
        return (types is [var only] ? ObjectColumns.From(name, only, values) : null) ?? ObjectColumns.From(name, typeof(string), values)!;
    }

    private static SqlValue? Read(string column, Type type)
    {
        string isNull = $"{column} IS NULL";
        if (type == typeof(string) || type == typeof(char))
        {
            // Trimming several characters is slow, and most text starts with none of them.
            string text = $"CAST({column} AS VARCHAR)",
                isBlank = $"({isNull} OR CASE WHEN ASCII({text}) > 32 THEN 1 ELSE LENGTH(TRIM(BOTH {Blanks} FROM {text})) END = 0)";
            return new SqlValue(ColumnKind.Text, Only($"NOT {isBlank}", column), isBlank) { Plain = column };
        }

        if (type == typeof(Guid))
            return new SqlValue(ColumnKind.Text, $"CAST({column} AS VARCHAR)", isNull);
        if (type == typeof(bool))
            return new SqlValue(ColumnKind.Number, AsDouble($"CASE WHEN {column} THEN 1 WHEN NOT {column} THEN 0 END"), isNull)
            {
                IsCondition = true,
            };
        if (type == typeof(DateTime) || type == typeof(DateOnly) || type == typeof(DateTimeOffset))
        {
            // DuckDB gives NULL for the seconds of an infinite date, which is undefined and not missing.
            string days = $"({AsDouble($"EXTRACT(EPOCH FROM {column})")} / {Number(Periods.SecondsInADay)})";
            return Finite(ColumnKind.Date, days) with { Missing = isNull };
        }

        if (type == typeof(BigInteger) || Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.UInt64)
            return new SqlValue(ColumnKind.Number, AsDouble(column), isNull) { Exact = column };
        if (type == typeof(decimal) && Finite(ColumnKind.Number, AsDouble(column)) is var number)
            return number with { Exact = Only($"({number.Sql}) IS NOT NULL", column) };
        return type == typeof(float) || type == typeof(double) ? Finite(ColumnKind.Number, AsDouble(column)) : null;
    }

    /// <summary>
    /// NaN is missing and infinity is undefined. Both engines hold NaN equal to itself and above every number, so it alone, apart from
    /// zero, equals its negative. On an engine that does not, it is undefined, which is an error and never a wrong number.
    /// </summary>
    private static SqlValue Finite(ColumnKind kind, string number) =>
        new(kind, Only($"ABS({number}) <= {Largest}", number), $"({number} IS NULL OR ({number} = -{number} AND {number} <> 0))")
        {
            Plain = number,
        };
}
