using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using ClusterInference.Database;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Database;

/// <summary>What a fit finds out about the caller's connection, and how it leaves it.</summary>
public sealed class SessionTests
{
    private static readonly string Rows = $"SELECT i % 9 AS g, SIN(i) AS x, COS(i * i) AS y FROM {Engine.Series(200)} AS s";

    /// <summary>The view has rows only while compilation is off, so any query that could be compiled would spoil the fit.</summary>
    [PostgresFact]
    public void A_wide_model_on_default_settings_is_never_compiled()
    {
        using var engine = new Engine(Engine.Postgres);
        string[] names = [.. Enumerable.Range(1, 30).Select(j => $"x{j}")];
        string columns = string.Join(", ", names.Select((name, j) => $"SIN({j + 1}.37::float8 * i) AS {name}"));
        Engine.Run(
            engine.Connection,
            $"CREATE UNLOGGED TABLE {engine.Schema}.wide AS SELECT i % 50 AS g, {columns} FROM generate_series(1, 200000) AS s(i)"
        );
        Engine.Scalar(engine.Connection, "SHOW jit").Should().Be("on");
        RegressionFit fit = engine
            .Connection.SqlQuery($"SELECT *, 2 * x1 - x30 AS y FROM {engine.Schema}.wide WHERE current_setting('jit') = 'off'")
            .FitClustered($"y ~ {string.Join(" + ", names)}", "g");
        fit.Observations.Should().Be(200_000);
        fit.Coefficients.ShouldBeNear([0, 2, .. new double[28], -1], 1e-8);
        Engine.Scalar(engine.Connection, "SHOW jit").Should().Be("on");
    }

    [EngineTheory]
    [InlineData(Engine.Postgres, "none")]
    [InlineData(Engine.Postgres, "given")]
    [InlineData(Engine.Postgres, "not given")]
    [InlineData(Engine.Postgres, "begun in SQL")]
    public void A_fit_a_failure_and_a_timeout_leave_settings_and_transaction_as_they_were(string name, string transactionKind)
    {
        using var engine = new Engine(name);
        DbConnection connection = engine.Connection;
        Engine.Run(connection, $"CREATE TABLE {engine.Schema}.work (i INTEGER); SET jit_above_cost = 0");
        using DbTransaction? transaction = transactionKind is "given" or "not given" ? connection.BeginTransaction() : null;
        if (transactionKind == "begun in SQL")
            Engine.Run(connection, "BEGIN");
        Engine.Run(connection, $"INSERT INTO {engine.Schema}.work VALUES (1)");
        const string Settings = "SELECT string_agg(name || setting || source, ',' ORDER BY name) FROM pg_settings";
        object? before = Engine.Scalar(connection, Settings);

        SqlTable Table(string sql) => connection.SqlQuery(sql) with { Transaction = transactionKind == "given" ? transaction : null };
        Table($"{Rows} WHERE current_setting('jit') = 'off' AND EXISTS (SELECT FROM {engine.Schema}.work)")
            .FitClustered("y ~ x", "g")
            .Observations.Should()
            .Be(200);
        Table($"{Rows} WHERE 1 / (i - 7) = 0").Invoking(table => table.FitClustered("y ~ x", "g")).Should().Throw<QueryFailedException>();
        (Table($"{Rows} WHERE pg_sleep(3600 + i) IS NOT NULL") with { Timeout = TimeSpan.FromSeconds(0.3) })
            .Invoking(table => table.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>()
            .WithMessage("*Timeout*");

        Engine.Scalar(connection, Settings).Should().Be(before);
        object? Work() => Engine.Scalar(connection, $"SELECT COUNT(*) FROM {engine.Schema}.work");
        Work().Should().Be(1L);
        if (transaction is null)
            Engine.Run(connection, "ROLLBACK");
        transaction?.Rollback();
        Work().Should().Be(transactionKind == "none" ? 1L : 0L);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_timeout_spares_a_transaction_on_SQLite()
    {
        using var engine = new Engine(Engine.Sqlite);
        using DbTransaction transaction = engine.Connection.BeginTransaction();
        Engine.Run(engine.Connection, $"CREATE TABLE t AS {Rows}");
        SqlTable endless = engine.Connection.SqlQuery("SELECT a.* FROM t AS a, t AS b, t AS c, t AS d, t AS e, t AS f");
        (endless with { Transaction = transaction, Timeout = TimeSpan.FromSeconds(0.3) })
            .Invoking(table => table.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>();
        transaction.Commit();
        engine.Connection.SqlTable("t").FitClustered("y ~ x", "g").Observations.Should().Be(200);
    }

    [EngineTheory]
    [OnEachEngine]
    public void A_wrapped_driver_gets_its_engines_SQL_and_a_warning(string name)
    {
        using var engine = new Engine(name);
        RegressionFit direct = engine.Connection.SqlQuery(Rows).FitClustered("y ~ x", "g"),
            wrapped = new Wrapper(engine.Connection).SqlQuery($"SELECT *, 'a' || g AS k FROM ({Rows}) AS t").FitClustered("y ~ x", "k");
        direct.Warnings.Should().BeEmpty();
        wrapped.Coefficients.ShouldBeNear(direct.Coefficients, 1e-10);
        wrapped.Cr1("k").Warnings.Should().Contain(warning => warning.Kind == WarningKind.UntestedEngine);
        wrapped.Warnings.Single().Message.Should().Contain("through Wrapper");
    }

    [Theory]
    [InlineData("8.0.36")]
    [InlineData("CockroachDB CCL v24.1.0")]
    [InlineData("PostgreSQL 8.0.2 on i686-pc-linux-gnu, Redshift 1.0")]
    [InlineData("PostgreSQL 15.2-YB-2.25.0.0-b0 on x86_64")]
    [InlineData("PostgreSQL 12.12 (Greenplum Database 7.0.0)")]
    [Trait("Speed", "Slow")]
    public void An_engine_that_is_not_tested_is_named_in_a_warning(string version)
    {
        using var engine = new Engine(Engine.DuckDb);
        Engine.Run(engine.Connection, $"CREATE MACRO version() AS '{version}'");
        Moments moments = engine.Connection.SqlQuery(Rows).Moments("y ~ x", "g");
        InferenceWarning warning = moments.Add(moments).Fit().Warnings.Single();
        warning.Kind.Should().Be(WarningKind.UntestedEngine);
        warning.Message.Should().Contain($"on '{version}'");
    }

    /// <summary>Stands for a profiler, or a generic driver such as ODBC.</summary>
    private sealed class Wrapper(DbConnection inner) : DbConnection
    {
        [AllowNull]
        public override string ConnectionString
        {
            get => inner.ConnectionString;
            set => inner.ConnectionString = value;
        }

        public override string Database => inner.Database;

        public override string DataSource => inner.DataSource;

        public override string ServerVersion => inner.ServerVersion;

        public override ConnectionState State => inner.State;

        public override void ChangeDatabase(string databaseName) => inner.ChangeDatabase(databaseName);

        public override void Close() => inner.Close();

        public override void Open() => inner.Open();

        protected override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) => inner.BeginTransaction(isolationLevel);

        protected override DbCommand CreateDbCommand() => inner.CreateCommand();
    }
}
