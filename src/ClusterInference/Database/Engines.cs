using System.Text.RegularExpressions;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Database;

/// <summary>
/// Finds out what is behind a connection. The engine is asked, because one driver reaches several engines and a wrapper hides the driver.
/// </summary>
internal static partial class Engines
{
    private const string SqliteDriver = "Microsoft.Data.Sqlite.SqliteConnection";

    private static readonly string[] TestedDrivers = ["DuckDB.NET.Data.DuckDBConnection", "Npgsql.NpgsqlConnection", SqliteDriver];

    /// <summary>The dialect to use, and a warning unless both the engine and its driver are tested.</summary>
    public static (Dialect Dialect, InferenceWarning[] Warnings) Identify(Channel channel)
    {
        string? driver = channel.Connection.GetType().FullName;
        if (driver == SqliteDriver)
            return (new SqliteDialect(), []);

        // This order never makes a statement fail on PostgreSQL, where that would abort the caller's transaction.
        string? version = Ask(channel, "SELECT version()") ?? (Ask(channel, "SELECT sqlite_version()") is { } own ? $"SQLite {own}" : null);
        Dialect? known = version switch
        {
            null => null,
            _ when DuckDbVersion().IsMatch(version) => new DuckDbDialect(),
            _ when PostgresVersion().IsMatch(version) => new PostgresDialect(),
            _ when version.StartsWith("SQLite ", StringComparison.Ordinal) => new SqliteDialect(),
            _ => null,
        };
        if (known is not null && TestedDrivers.Contains(driver))
            return (known, []);

        string untested =
            known is null && version is not null ? $"on '{Guard.Shorten(version)}'" : $"through {channel.Connection.GetType().Name}";
        InferenceWarning warning = InferenceWarning.Of(
            WarningKind.UntestedEngine,
            $"The sums were computed {untested}, which has not been tested and may treat types, missing values or timeouts differently. Compare a fit on some of the rows with the same fit in memory, or use DuckDB, PostgreSQL or SQLite through DuckDB.NET, Npgsql or Microsoft.Data.Sqlite."
        );
        return (known ?? new Dialect(), [warning]);
    }

    private static string? Ask(Channel channel, string sql)
    {
        try
        {
            return channel.Send(sql) as string;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The engine has no such function. If the connection is at fault, the first query will say so.
            return null;
        }
    }

    [GeneratedRegex(@"^v[0-9]+\.[0-9]+\.[0-9]+")]
    private static partial Regex DuckDbVersion();

    /// <summary>From 12, which has every function that we use. Engines built on it add their own name to the number, or after it.</summary>
    [GeneratedRegex(@"^PostgreSQL (1[2-9]|[2-9][0-9])[0-9.a-z]*( (?!.*(Greenplum|Cloudberry|Redshift|Materialize))|,|$)")]
    private static partial Regex PostgresVersion();
}
