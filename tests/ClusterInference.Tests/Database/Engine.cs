using System.Data.Common;
using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.IO;
using DuckDB.NET.Data;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace ClusterInference.Tests.Database;

/// <summary>An empty schema on DuckDB or SQLite, or on a PostgreSQL coordinator whose tables lie on two shards.</summary>
internal sealed class Engine : IDisposable
{
    public const string DuckDb = "DuckDB",
        Postgres = "PostgreSQL",
        Sqlite = "SQLite";

    private static readonly string[] Addresses = Environment
        .GetEnvironmentVariable("CLUSTER_INFERENCE_POSTGRES")
        ?.Split('|', StringSplitOptions.RemoveEmptyEntries)
        ?? [];
    private static readonly Lock SetUp = new();

    private readonly DbConnection[] shards = [];
    private int tables;

    public Engine(string name)
    {
        Connection = name switch
        {
            DuckDb => new DuckDBConnection("Data Source=:memory:"),
            Sqlite => new SqliteConnection("Data Source=:memory:"),
            _ => Connect(0),
        };
        if (name == Postgres)
            shards = [Connect(1), Connect(2)];
        foreach (DbConnection each in shards.Prepend(Connection))
        {
            each.Open();
            Run(each, name == Sqlite ? $"ATTACH ':memory:' AS {Schema}" : $"CREATE SCHEMA {Schema}");
        }

        if (name == Postgres)
            LinkShards();
    }

    public static string SkipReason => Addresses.Length == 3 ? null : "CLUSTER_INFERENCE_POSTGRES is not set; see .ci/postgres.";

    public DbConnection Connection { get; }

    public string Schema { get; } = "s" + Guid.NewGuid().ToString("N");

    public static NpgsqlConnection Connect(int server) => new(Addresses[server]);

    /// <summary>A table of the whole numbers i from 0, at most 10,000 of them, in SQL that every engine takes.</summary>
    public static string Series(int count) =>
        $"""
            (WITH r(n) AS (VALUES {string.Join(", ", Enumerable.Range(0, Math.Min(count, 100)).Select(n => $"({n})"))})
            SELECT CAST(100 * a.n + b.n AS BIGINT) AS i FROM r AS a, r AS b WHERE 100 * a.n + b.n < {count} ORDER BY 1)
            """;

    public static object? Scalar(DbConnection connection, string sql)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    public static void Run(DbConnection connection, string sql)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    /// <summary>The rows of a table or query, in memory.</summary>
    public Dataset Read(SqlTable table)
    {
        using DbCommand command = Connection.CreateCommand();
        command.CommandText = $"SELECT * FROM {table}";
        using DbDataReader reader = command.ExecuteReader();
        return reader.ToDataset();
    }

    /// <summary>Whole numbers become integers, so that a query which divides or multiplies them as such would show.</summary>
    public SqlTable Load(Dataset data, string cluster)
    {
        string name = $"t \"{tables++}\"",
            table = $"{Schema}.{Quoted(name)}",
            columns = string.Join(", ", data.Columns.Select(column => $"{Quoted(column.Name)} {TypeOf(column)}"));
        Run(Connection, $"CREATE TABLE {table} ({columns})" + (shards.Length > 0 ? $" PARTITION BY HASH ({Quoted(cluster)})" : ""));
        foreach ((int at, DbConnection shard) in shards.Index())
        {
            string part = $"{Schema}.part{tables}_{at}";
            Run(shard, $"CREATE TABLE {part} ({columns})");
            Run(
                Connection,
                $"CREATE FOREIGN TABLE {part} PARTITION OF {table} FOR VALUES WITH (MODULUS 2, REMAINDER {at}) SERVER shard{at}"
            );
        }

        string[][] cells = [.. data.Columns.Select(column => column.ToText())];
        string Cell(string? text) =>
            text is null ? "NULL"
            : text == "Infinity" && Connection is SqliteConnection ? "9e999"
            : $"'{text.Replace("'", "''")}'";
        string Row(int row) => $"({string.Join(", ", cells.Select(column => Cell(column[row])))})";
        Run(Connection, $"INSERT INTO {table} VALUES {string.Join(", ", Enumerable.Range(0, data.RowCount).Select(Row))}; ANALYZE {table}");
        return Connection.SqlTable(name, Schema);
    }

    public void Dispose()
    {
        foreach (DbConnection each in shards.Prepend(Connection))
        {
            using (each)
                Run(each, each is SqliteConnection ? $"DETACH {Schema}" : $"DROP SCHEMA {Schema} CASCADE");
        }
    }

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    private static string TypeOf(Column column) =>
        column.Kind switch
        {
            ColumnKind.Text => "VARCHAR",
            ColumnKind.Date => "TIMESTAMP",
            _ => column.ToNumbers().All(value => double.IsNaN(value) || (double.IsInteger(value) && Math.Abs(value) < int.MaxValue))
                ? "INTEGER"
                : "DOUBLE PRECISION",
        };

    private void LinkShards()
    {
        lock (SetUp)
        {
            Run(Connection, "CREATE EXTENSION IF NOT EXISTS postgres_fdw");
            foreach (int at in new[] { 0, 1 })
            {
                var shard = new NpgsqlConnectionStringBuilder(Addresses[at + 1]);
                Run(
                    Connection,
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"CREATE SERVER IF NOT EXISTS shard{at} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '{shard.Host}', port '{shard.Port}', dbname '{shard.Database}', batch_size '500');"
                    )
                        + $"CREATE USER MAPPING IF NOT EXISTS FOR CURRENT_USER SERVER shard{at} OPTIONS (user '{shard.Username}', password '{shard.Password}')"
                );
            }
        }
    }
}
