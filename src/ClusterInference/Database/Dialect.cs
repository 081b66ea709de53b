using System.Data;
using System.Numerics;
using ClusterInference.Data;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>
/// What differs between engines: how a column is read, a few spellings, and how a query is run and stopped. This class is the SQL that
/// DuckDB and PostgreSQL share, which is also what an unknown engine gets.
/// </summary>
internal class Dialect
{
    /// <summary>What a failed query's message adds when it ran in the caller's transaction.</summary>
    public virtual string TransactionHint => "";

    /// <summary>The name of the function from a code to its character.</summary>
    protected virtual string CharacterFunction => "CHR";

    /// <summary>The blank characters of ASCII, which every encoding has.</summary>
    protected string Blanks => $"(' '{string.Concat(Enumerable.Range(9, 5).Select(code => $" || {Character(code)}"))})";

    /// <summary>Each column, with the missing values that it would have in memory; null for a type that no fit can use.</summary>
    public virtual SqlValue?[] Read(Session session, StoredColumn[] columns) => Array.ConvertAll(columns, column => Read(session, column));

    /// <summary>A backslash is spelled by its code, since a server's settings decide whether it escapes a quote.</summary>
    public string Text(string text) =>
        text.Split('\\') is [_, _, ..] pieces ? $"({string.Join($" || {Character('\\')} || ", pieces.Select(Quoted))})" : Quoted(text);

    /// <summary>The least or greatest of some numbers, and NULL if any is. LEAST and GREATEST alone would pass over a NULL.</summary>
    public virtual string Extreme(bool isLeast, string[] numbers) =>
        Only($"NOT {Any(numbers.Select(number => $"({number}) IS NULL"))}", $"{(isLeast ? "LEAST" : "GREATEST")}({List(numbers)})");

    /// <summary>The condition that a value is one of some that are written out.</summary>
    public virtual string IsAmong(string value, string[] items) => $"({value} IN ({List(items)}))";

    /// <summary>A sentence on how to turn a column of text into numbers.</summary>
    public virtual string CastAdvice(string column) => "Cast it in a query.";

    /// <summary>Runs one query under whatever settings it needs, and leaves the connection as it was.</summary>
    public virtual T Run<T>(Channel channel, Func<Channel, T> query) => query(channel);

    /// <summary>The driver's own limit on a command. It is off, since some are too short for a pass over a large table.</summary>
    public virtual int CommandSeconds(IDbCommand command, TimeSpan? timeout) => 0;

    /// <summary>Stops a running command, from another thread.</summary>
    public virtual void Cancel(IDbCommand command) => command.Cancel();

    /// <summary>
    /// NaN is missing and infinity is undefined. DuckDB and PostgreSQL hold NaN equal to itself and above every number, so it alone, apart
    /// from zero, equals its negative, and SQLite stores it as NULL. Elsewhere it is undefined, which is an error and never a wrong number.
    /// </summary>
    protected static SqlValue Finite(ColumnKind kind, string number) =>
        new(
            kind,
            Only($"ABS({number}) <= {Number(double.MaxValue)}", number),
            $"({number} IS NULL OR ({number} = -{number} AND {number} <> 0))"
        )
        {
            Plain = number,
        };

    protected static SqlValue Whole(string column) => new(ColumnKind.Number, AsDouble(column), $"{column} IS NULL") { Exact = column };

    protected static SqlValue Decimals(string column)
    {
        SqlValue number = Finite(ColumnKind.Number, AsDouble(column));
        return number with { Exact = Only($"({number.Sql}) IS NOT NULL", column) };
    }

    /// <summary>Text, of which blanks are missing.</summary>
    protected SqlValue Words(string column)
    {
        string isBlank = $"({column} IS NULL OR {IsBlank(column)})";
        return new SqlValue(ColumnKind.Text, Only($"NOT {isBlank}", column), isBlank) { Plain = column };
    }

    /// <summary>Trimming several characters is slow, and most text starts with none of them.</summary>
    protected virtual string IsBlank(string column)
    {
        string text = $"CAST({column} AS VARCHAR)";
        return $"CASE WHEN ASCII({text}) > 32 THEN 1 ELSE LENGTH(TRIM(BOTH {Blanks} FROM {text})) END = 0";
    }

    protected virtual SqlValue? Read(Session session, StoredColumn column) =>
        ByType(column.Sql, column.Type) is { } value ? value with { Key = column.Sql } : null;

    /// <summary>The engines print the shortest decimal that gives the stored value. A whole number stands for itself.</summary>
    private static SqlValue Singles(string column)
    {
        string stored = AsDouble(column),
            printed = AsDouble($"CAST({column} AS VARCHAR)");
        return Finite(ColumnKind.Number, stored) with
        {
            IsSingle = true,
            FromDecimals = $"CASE WHEN {SqlFunctions.IsWhole(stored)} THEN {stored} ELSE {printed} END",
        };
    }

    private SqlValue? ByType(string column, Type type)
    {
        string isNull = $"{column} IS NULL";
        if (type == typeof(string) || type == typeof(char))
            return Words(column);
        if (type == typeof(Guid))
            return new SqlValue(ColumnKind.Text, $"CAST({column} AS VARCHAR)", isNull);
        if (type == typeof(bool))
            return SqlValue.Condition(column, isNull);
        if (type == typeof(DateTime) || type == typeof(DateOnly) || type == typeof(DateTimeOffset))
        {
            // DuckDB gives NULL for the seconds of an infinite date, which is undefined and not missing.
            string days = $"({AsDouble($"EXTRACT(EPOCH FROM {column})")} / {Number(Periods.SecondsInADay)})";
            return Finite(ColumnKind.Date, days) with { Missing = isNull };
        }

        if (type == typeof(BigInteger) || Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.UInt64)
            return Whole(column);
        if (type == typeof(decimal))
            return Decimals(column);
        return type == typeof(float) ? Singles(column)
            : type == typeof(double) ? Finite(ColumnKind.Number, AsDouble(column))
            : null;
    }

    private string Character(int code) => FormattableString.Invariant($"{CharacterFunction}({code})");
}
