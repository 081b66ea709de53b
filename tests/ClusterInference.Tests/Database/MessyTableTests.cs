using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Database;

[Trait("Speed", "Slow")]
public sealed class MessyTableTests
{
    private static readonly string Rows =
        $"(SELECT i, i % 20 AS g, i % 100 AS f, SIN(i) AS x, SIN(i) + COS(i * i) + SIN(i % 20) AS y, COS(3 * i) AS z FROM {Engine.Series(2_000)} AS s) AS t";

    [EngineTheory]
    [OnEachEngine("y ~ x", "CASE WHEN i % 50 > 0 THEN y END AS y, CASE WHEN i % 50 = 0 THEN 1e20 ELSE x END AS x")]
    [OnEachEngine("y ~ x + I(k == 'a')", "y, x, CASE WHEN i % 9 = 0 THEN '\r' WHEN i % 7 < 3 THEN 'a' ELSE ' b' END AS k")]
    [OnEachEngine("y ~ x | k", "y, x, CASE WHEN i % 9 = 0 THEN '\t' ELSE 'f' || CAST(f AS VARCHAR) END AS k")]
    public void Fillers_and_blanks_are_dropped_as_in_memory(string name, string formula, string columns)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Connection.SqlQuery($"SELECT g, {columns} FROM {Rows}");
        RegressionFit fit = table.FitClustered(formula, "g");
        fit.DroppedRows.Should().BePositive();
        fit.ShouldHaveTheEstimatesOf(engine.Read(table).Fit(formula), "g");
    }

    [EngineTheory]
    [OnEachEngine("y ~ x", "y, 1.6e9 + 1e3 * x AS x, EXP(8 * z) AS w")]
    [OnEachEngine("y ~ x", "1e-30 * y AS y, 1e30 * x AS x, 1e-9 * (2 + z) AS w")]
    [OnEachEngine("y ~ x + offset(o)", "y + 1e6 * (5 + z) AS y, x, 1e6 * (5 + z) AS o, i % 3 AS w")]
    [OnEachEngine("y ~ x + s | f", "y, x, f, 2 * CAST(i / 100 % 2 < 1 AS INTEGER) - 1 AS s, 1 AS w")]
    public void Rounding_in_the_means_is_not_taken_for_rows_that_changed(string name, string formula, string columns)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Connection.SqlQuery($"SELECT g, {columns} FROM {Rows}");
        table.FitClustered(formula, "g", "w").ShouldHaveTheEstimatesOf(engine.Read(table).Fit(formula, "w"), "g");
    }

    [EngineTheory]
    [OnEachEngine("id == 100000000000000001", "i % 4 = 1")]
    [OnEachEngine("id == '100000000000000001'", "i % 4 = 1")]
    [OnEachEngine("'100000000000000001' < id", "i % 4 > 1")]
    [OnEachEngine("inlist(id, 100000000000000000, 100000000000000003)", "i % 4 IN (0, 3)")]
    [OnEachEngine("id == other", "i % 4 = i % 3")]
    [OnEachEngine("negative >= -100000000000000001", "i % 4 <= 1")]
    [OnEachEngine("token == 'none' | token == '00000000-0000-0000-0000-000000000002'", "i % 4 = 2")]
    public void Long_ids_are_compared_by_every_digit(string name, string comparison, string meant)
    {
        using var engine = new Engine(name);
        string ids =
            $"100000000000000000 + i % 4 AS id, CAST(100000000000000000 + i % 3 AS DECIMAL(20, 0)) AS other, -100000000000000000 - i % 4 AS negative, CAST('00000000-0000-0000-0000-00000000000' || (i % 4) AS {(name == Engine.Sqlite ? "TEXT" : "UUID")}) AS token";
        SqlTable table = engine.Connection.SqlQuery($"SELECT g, y, x, {ids}, {meant} AS meant FROM {Rows}");
        Dataset data = engine.Read(table);
        double expected = data.Fit("y ~ x + meant")["meant"];
        data.Fit($"y ~ x + I({comparison})").Coefficients[^1].ShouldBeNear(expected, 1e-10);
        table.FitClustered($"y ~ x + I({comparison})", "g").Coefficients[^1].ShouldBeNear(expected, 1e-8);
    }

    [EngineTheory]
    [OnEachEngine]
    public void Long_ids_that_enter_as_a_number_are_a_warning(string name)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Connection.SqlQuery($"SELECT *, 100000000000000001 * (i % 7) AS id FROM {Rows}");
        table
            .FitClustered("y ~ x + f + id", "g")
            .Warnings.Single()
            .Message.Should()
            .Match("'id' has whole numbers from 2^53 up*I(1 ? id)*");
        table.FitClustered("y ~ x + f + I(1 * id)", "g").Warnings.Should().BeEmpty();
    }

    [EngineTheory]
    [OnEachEngine(Except = Engine.Sqlite)]
    public void An_infinite_date_is_not_dropped_as_missing(string name)
    {
        using var engine = new Engine(name);
        const string Ends = "CASE WHEN i % 4 = 0 THEN DATE 'infinity' ELSE DATE '2020-01-01' + CAST(i % 4 AS INTEGER) END AS ends";
        SqlTable table = engine.Connection.SqlQuery($"SELECT g, y, x, {Ends} FROM {Rows}");
        Expect.Refused(() => table.FitClustered("y ~ x + I(ends > '2020-01-02')", "g"), "*infinite or undefined in 500 of the rows*");
    }

    [EngineTheory]
    [OnEachEngine]
    public void A_fit_with_other_clusters_or_on_the_rows_can_stand_below_in_a_journal_table(string name)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Connection.SqlQuery($"SELECT * FROM {Rows}");
        RegressionFit rows = engine.Read(table).Fit("y ~ x + z");
        string Print(RegressionFit first, RegressionFit second) =>
            new JournalTable().Add(first.Cr1("g")).Below(second.Cr1("f")).Below(rows.Hc1()).ToString();
        Print(table.FitClustered("y ~ x + z", "g"), table.FitClustered("y ~ x + z", "f")).Should().Be(Print(rows, rows));
        Expect.Refused(() => table.FitClustered("y ~ x", "g").TwoWay("g", "g"), "Two-way clustering needs the rows*");
    }

    [EngineTheory]
    [OnEachEngine]
    public void Small_clusters_far_apart_keep_their_own_slopes(string name)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Connection.SqlQuery($"SELECT i % 400 AS g, y, 1e4 * (i % 400) + z AS x FROM {Rows}");
        table.FitClustered("y ~ x", "g").Im("x", "g").ShouldMatch(engine.Read(table).Fit("y ~ x").Im("x", "g"), 1e-6);
    }

    [Theory]
    [InlineData("x + 3e-7 * z", true)]
    [InlineData("CAST(x AS REAL)", true)]
    [InlineData("x + z / 100", false)]
    public void A_nearly_collinear_cluster_is_a_warning_where_it_is_fitted_alone(string inOneCluster, bool warns)
    {
        using var engine = new Engine(Engine.DuckDb);
        RegressionFit fit = engine
            .Connection.SqlQuery($"SELECT g, y, x, CASE WHEN g = 3 THEN {inOneCluster} ELSE z END AS z FROM {Rows}")
            .FitClustered("y ~ x + z", "g");
        fit.Warnings.Should().BeEmpty();
        fit.Im("x", "g")
            .Warnings.Any(warning => warning.Kind == WarningKind.LostDigits && warning.Message.Contains("'3'"))
            .Should()
            .Be(warns);
    }

    [Theory]
    [InlineData("y ~ k", "g, CASE WHEN i % 9 = 0 THEN 'NA' ELSE CAST(i % 7 AS VARCHAR) END AS k", "'k' looks like numbers*'NA'*")]
    [InlineData("y ~ ifelse(k, 'a', 'b')", "g, i % 3 AS k", "*neither 0 nor 1*")]
    [InlineData("y ~ x", "make_timestamp_ns(1600000000000000000 + 20 * g) AS g", "*differ in the database but not once fetched*")]
    public void What_would_change_the_rows_or_levels_unseen_is_refused(string formula, string columns, string message)
    {
        using var engine = new Engine(Engine.DuckDb);
        Expect.Refused(() => engine.Connection.SqlQuery($"SELECT y, x, {columns} FROM {Rows}").FitClustered(formula, "g"), message);
    }
}
