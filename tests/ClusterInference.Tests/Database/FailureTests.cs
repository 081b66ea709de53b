using System.Data;
using ClusterInference.Database;
using DuckDB.NET.Data;

namespace ClusterInference.Tests.Database;

/// <summary>A query that does not finish gives an exception, and never a fit on part of the rows.</summary>
public sealed class FailureTests
{
    // It would run for days.
    private static readonly string Endless = Cube(10_000);

    [EngineTheory]
    [OnEachEngine]
    [Trait("Speed", "Slow")]
    public void A_timeout_or_a_cancellation_stops_the_query_and_spares_the_connection(string name)
    {
        using var engine = new Engine(name);
        SqlTable endless = engine.Connection.SqlQuery(Endless);
        (endless with { Timeout = TimeSpan.FromSeconds(0.3) })
            .Invoking(table => table.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>()
            .WithMessage("*Timeout of 0.3 s*no result*");
        using var cancellation = new CancellationTokenSource(TimeSpan.FromSeconds(0.3));
        endless
            .Invoking(table => table.FitClustered("y ~ x", "g", cancellationToken: cancellation.Token))
            .Should()
            .Throw<OperationCanceledException>();
        engine.Connection.SqlQuery(Cube(10)).FitClustered("y ~ x", "g").Observations.Should().Be(1_000);
    }

    [EngineTheory]
    [OnEachEngine]
    public void A_failed_query_is_named(string name)
    {
        using var engine = new Engine(name);
        engine
            .Connection.SqlTable("a\"; DROP TABLE b; --")
            .Invoking(table => table.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>()
            .WithMessage($"A query failed*{NoTable(name)}*")
            .Which.Sql.Should()
            .Contain("\"a\"\"; DROP");
    }

    [EngineTheory]
    [OnEachEngine]
    [Trait("Speed", "Slow")]
    public void Rows_that_change_between_the_passes_give_no_fit(string name)
    {
        using var engine = new Engine(name);
        (string Formula, string Weights, string Change)[] cases =
        [
            ("y ~ x", null, "DELETE FROM {0} WHERE x > 0.5"),
            ("y ~ x", null, "UPDATE {0} SET x = NULL WHERE x > 1.5"),
            ("y ~ gappy + offset(z) | firm", "w", "UPDATE {0} SET y = -y WHERE x > 1.5"),
        ];
        foreach ((string formula, string weights, string change) in cases)
        {
            SqlTable table = engine.Load(SameResults.HeavyTailed(1), "g");
            void Change(string sql)
            {
                if (sql.Contains("MAX(hi0 - lo0)"))
                    Engine.Run(engine.Connection, change.Replace("{0}", table.ToString()));
            }

            (table with { Log = Change })
                .Invoking(changing => changing.FitClustered(formula, "g", weights))
                .Should()
                .Throw<QueryFailedException>()
                .WithMessage("The rows changed*Transaction*");
        }
    }

    [EngineTheory]
    [OnEachEngine]
    public void A_query_that_draws_a_new_sample_each_time_gives_no_fit(string name)
    {
        using var engine = new Engine(name);
        engine
            .Connection.SqlQuery($"{Cube(10)} ORDER BY random() LIMIT 500")
            .Invoking(sample => sample.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>()
            .WithMessage("The rows changed*random sample*");
    }

    [EngineTheory]
    [OnEachEngine]
    public void A_name_with_a_dot_that_fails_gets_a_word_on_schemas(string name)
    {
        using var engine = new Engine(name);
        engine
            .Connection.SqlTable("sales.orders")
            .Invoking(table => table.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>()
            .WithMessage($"*{NoTable(name)}*schema*second argument*");
    }

    [Fact]
    public void A_closed_connection_is_closed_again()
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.SqlQuery(Cube(10)).FitClustered("y ~ x", "g").Observations.Should().Be(1_000);
        connection.State.Should().Be(ConnectionState.Closed);
    }

    [PostgresFact]
    public void A_lost_connection_gives_no_fit()
    {
        using var engine = new Engine(Engine.Postgres);
        SqlTable table = engine.Load(SameResults.HeavyTailed(1), "g");
        using var doomed = Engine.Connect(0);
        doomed.Open();
        void Kill(string sql)
        {
            if (sql.Contains("MAX(hi0 - lo0)"))
                Engine.Run(engine.Connection, $"SELECT pg_terminate_backend({doomed.ProcessID}, 5000)");
        }

        (doomed.SqlQuery($"SELECT * FROM {table}") with { Log = Kill })
            .Invoking(lost => lost.FitClustered("y ~ x", "g"))
            .Should()
            .Throw<QueryFailedException>()
            .WithMessage("A query failed, so there is no result*connection*");
    }

    [PostgresFact]
    public void A_transaction_that_only_reads_will_do()
    {
        using var engine = new Engine(Engine.Postgres);
        var data = SameResults.HeavyTailed(1, 5);
        SqlTable table = engine.Load(data, "g");
        using var transaction = engine.Connection.BeginTransaction(IsolationLevel.RepeatableRead);
        Engine.Run(engine.Connection, "SET TRANSACTION READ ONLY; SET LOCAL standard_conforming_strings = off");
        (table with { Transaction = transaction })
            .FitClustered("y ~ x + kind | firm", "g")
            .ShouldHaveTheEstimatesOf(data.Fit("y ~ x + kind | firm"), "g");
    }

    private static string Cube(int side) =>
        $"SELECT a.i % 5 AS g, sin(a.i + b.i) AS y, cos(a.i + c.i) AS x FROM {Engine.Series(side)} AS a, {Engine.Series(side)} AS b, {Engine.Series(side)} AS c";

    private static string NoTable(string engine) => engine == Engine.Sqlite ? "no such table" : "does not exist";
}
