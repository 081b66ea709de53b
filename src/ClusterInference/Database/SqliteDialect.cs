using System.Data;
using System.Diagnostics.CodeAnalysis;
using ClusterInference.Data;
using ClusterInference.Guards;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>
/// SQLite, where a type belongs to each value and not to its column, and where a cast turns any text into a number without complaint.
/// So one pass first finds out what each column holds.
/// </summary>
internal sealed class SqliteDialect : Dialect
{
    // More than there are ways to spell a missing value.
    private const int MostStrays = 200;

    protected override string CharacterFunction => "CHAR";

    public override SqlValue?[] Read(Session session, StoredColumn[] columns)
    {
        var census = new Census(session, clusterKey: null);
        Contents[] contents = Array.ConvertAll(columns, column => new Contents(census, column));
        return [.. columns.Zip(contents, (column, held) => Read(session, column, held))];
    }

    public override string Extreme(bool isLeast, string[] numbers) => $"{(isLeast ? "MIN" : "MAX")}({List(numbers)})";

    /// <summary>The comparison turns text into a number only if all of it is one.</summary>
    public override string CastAdvice(string column) =>
        $"In a query, write CASE WHEN CAST({column} AS REAL) = {column} THEN CAST({column} AS REAL) END, since a plain CAST would turn words and blanks into zeros.";

    /// <summary>Here the limit is on the wait for a locked file, which nothing can interrupt. Zero would wait for ever.</summary>
    public override int CommandSeconds(IDbCommand command, TimeSpan? timeout) =>
        timeout is { } limit ? (int)Math.Ceiling(limit.TotalSeconds) : command.CommandTimeout;

    /// <summary>Cancel does nothing in Microsoft.Data.Sqlite. We reference no driver, so sqlite3_interrupt is found by name.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Without it, a stopped query runs to its end and is discarded.")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Without it, a stopped query runs to its end and is discarded.")]
    public override void Cancel(IDbCommand command)
    {
        command.Cancel();
        if (command.Connection?.GetType().GetProperty("Handle")?.GetValue(command.Connection) is { } handle)
            handle.GetType().Assembly.GetType("SQLitePCL.raw")?.GetMethod("sqlite3_interrupt")?.Invoke(null, [handle]);
    }

    protected override string IsBlank(string column) => $"TRIM({column}, {Blanks}) = ''";

    private static string IsNumber(string column) => $"typeof({column}) IN ('integer', 'real')";

    /// <summary>ISO 8601. The date functions also take a bare time or number, and would read 30 February as a day in March.</summary>
    private static string IsDate(string column) =>
        $"(typeof({column}) = 'text' AND julianday({column}) IS NOT NULL"
        + $" AND date(substr({column}, 1, 10), '+0 days') IS substr({column}, 1, 10))";

    /// <summary>The date functions keep only milliseconds, so the fraction of a second is cut out and added apart.</summary>
    private static SqlValue Dates(string column)
    {
        string tail = $"substr({column}, 20)",
            cut = $"substr({column}, 1, 19) || LTRIM({tail}, '.0123456789')",
            seconds = $"CASE WHEN {tail} GLOB '.*' THEN strftime('%s', {cut}) + {AsDouble(tail)} ELSE strftime('%s', {column}) END";
        string days = Only(IsDate(column), $"{AsDouble(seconds)} / {Number(Periods.SecondsInADay)}");
        return new SqlValue(ColumnKind.Date, days, $"NOT {IsDate(column)}");
    }

    private static SqlValue Numbers(string column, Contents held)
    {
        string number = held.Texts == 0 ? column : Only(IsNumber(column), column);
        if (held.Reals == 0)
            return Whole(number) with { Key = number };
        return Finite(ColumnKind.Number, AsDouble(number)) with { Key = AsDouble(number) };
    }

    /// <summary>The texts of a column, among the rows that meet a condition, that do not stand for a missing value.</summary>
    private static string[] StrayWords(Session session, string column, string condition)
    {
        string sql = $"SELECT DISTINCT {column} COLLATE BINARY FROM {session.Source} WHERE typeof({column}) = 'text' AND {condition}";
        string[] texts = [.. session.Rows(sql, MostStrays).Select(row => $"{row[0]}")];
        string[] words = Array.FindAll(texts, text => !string.IsNullOrWhiteSpace(text) && !MissingWords.AmongNumbers(text.AsSpan().Trim()));
        return words.Length == 0 && texts.Length > MostStrays ? texts : words;
    }

    private SqlValue? Read(Session session, StoredColumn stored, Contents held)
    {
        (string column, string name) = (stored.Sql, Guard.Shorten(stored.Name));
        if (held.Blobs > 0)
            throw Guard.Invalid(
                $"Column {ColumnName.Of(name)} holds a BLOB in {held.Blobs:N0} of the rows. In a query, make those NULL or take HEX({column})."
            );
        if (held.Texts == 0)
            return Numbers(column, held);

        bool hasNumbers = held.Integers + held.Reals > 0;
        if (held.Dates > 0 && !hasNumbers)
        {
            return held.Dates < held.Texts && StrayWords(session, column, $"NOT {IsDate(column)}") is [_, ..] others
                ? throw Guard.Invalid(
                    $"Column {ColumnName.Of(name)} holds dates, but also {Guard.List(others, 6)}. In a query, write those as 2005-01-31 or make them NULL, or take CAST({column} AS TEXT) for categories."
                )
                : Dates(column);
        }

        // A column's collation could merge texts that differ in memory.
        SqlValue asText = Words($"({column} COLLATE BINARY)") with { Key = $"({column} COLLATE BINARY)" };
        if (!hasNumbers && stored.Type != typeof(double) && stored.Type != typeof(long))
            return asText;
        return StrayWords(session, column, True) switch
        {
            [] => Numbers(column, held),
            _ when !hasNumbers => asText,
            var words => throw Guard.Invalid(
                $"Column {ColumnName.Of(name)} holds numbers, but also the text {Guard.List(words, 6)}. In a query, correct those values or make them NULL, or take CAST({column} AS TEXT) for ids or categories."
            ),
        };
    }

    /// <summary>How many values of each storage class a column has. Text counts as dates only if the column is declared so.</summary>
    private sealed class Contents(Census census, StoredColumn column)
    {
        private readonly Lazy<double> integers = census.Count($"typeof({column.Sql}) = 'integer'"),
            reals = census.Count($"typeof({column.Sql}) = 'real'"),
            texts = census.Count($"typeof({column.Sql}) = 'text'"),
            blobs = census.Count($"typeof({column.Sql}) = 'blob'"),
            dates = census.Count(column.TypeNameHas("date") || column.TypeNameHas("timestamp") ? IsDate(column.Sql) : False);

        public double Integers => integers.Value;

        public double Reals => reals.Value;

        public double Texts => texts.Value;

        public double Blobs => blobs.Value;

        public double Dates => dates.Value;
    }
}
