using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Database;

/// <summary>Decimals, single precision and dates. The rows that a condition should pick are worked out from whole numbers.</summary>
[Trait("Speed", "Slow")]
public sealed class StoredTypeTests
{
    private const string Price = "'1.1' || CAST(2 + i % 4 AS VARCHAR)",
        Tenths = "'0.' || CAST(1 + i % 4 AS VARCHAR)";

    [EngineTheory]
    [OnEachEngine("I(v > 1.14)", "i % 4 = 3")]
    [OnEachEngine("I(v == 1.14)", "i % 4 = 2")]
    [OnEachEngine("I(114e-2 >= v)", "i % 4 <= 2")]
    [OnEachEngine("I(v != '1.140')", "i % 4 <> 2")]
    [OnEachEngine("I(-v < -1.14)", "i % 4 = 3")]
    [OnEachEngine("I(v > 1.135 & v < 1e30 & v > -100000000000000000000001)", "i % 4 >= 2")]
    [OnEachEngine("I(max(v, 1.13) == 1.14)", "i % 4 = 2")]
    [OnEachEngine("I(v == twin)", "i % 4 = 2")]
    [OnEachEngine("inlist(v, 1.12, 1.14, 1.149, 7000000)", "i % 4 IN (0, 2)")]
    [OnEachEngine("ifelse(v <= 1.14, 1, 0)", "i % 4 <= 2")]
    public void Decimals_are_compared_exactly(string name, string term, string meant)
    {
        using var engine = new Engine(name);
        foreach (string type in new[] { "DECIMAL(38, 18)", "DECIMAL(18, 17)", "DECIMAL(38, 30)", "DECIMAL(4, 2)" })
            ShouldPick(engine, $"CAST({Price} AS {type}) AS v, CAST('1.14' AS DOUBLE PRECISION) AS twin", term, meant);
    }

    [EngineTheory]
    [OnEachEngine("I(v > 1.14)", "i % 4 > 0", Except = Engine.Sqlite)]
    [OnEachEngine("I(-1.140000000000000002 == minus)", "i % 4 = 2", Except = Engine.Sqlite)]
    [OnEachEngine("inlist(v, 1.14, 1.140000000000000003)", "i % 4 IN (0, 3)", Except = Engine.Sqlite)]
    public void Decimals_that_are_one_double_are_told_apart(string name, string term, string meant)
    {
        using var engine = new Engine(name);
        const string Value = "CAST('1.14000000000000000' || CAST(i % 4 AS VARCHAR) AS DECIMAL(38, 18))";
        ShouldPick(engine, $"{Value} AS v, -{Value} AS minus", term, meant);
    }

    [EngineTheory]
    [OnEachEngine("I(v <= 0.3)", "i % 4 <= 2")]
    [OnEachEngine("I(0.3 < (v))", "i % 4 = 3")]
    [OnEachEngine("I(v == '0.1')", "i % 4 = 0")]
    [OnEachEngine("I(v == 3 / 10)", "i % 4 = 2")]
    [OnEachEngine("I(v == twin)", "i % 4 = 2")]
    [OnEachEngine("I(v > 0.2 & v < 1e300 & v > 1e-300 * twin)", "i % 4 >= 2")]
    [OnEachEngine("inlist(v, 0.1, 0.3, 0.35)", "i % 4 IN (0, 2)")]
    [OnEachEngine("I(-v >= -0.3)", "i % 4 <= 2")]
    [OnEachEngine("I(10 * v == 3)", "i % 4 = 2")]
    [OnEachEngine("inlist(10 * v, 1, 3, 5, 6, 7, 8, 9, 10, 11)", "i % 4 IN (0, 2)")]
    [OnEachEngine("I(ifelse(x > 0, v, abs(v)) > 0.3)", "i % 4 = 3")]
    [OnEachEngine("floor(-10 * v)", "-1 - i % 4")]
    public void Single_precision_is_compared_at_its_own_precision(string name, string term, string meant)
    {
        using var engine = new Engine(name);
        ShouldPick(engine, $"CAST({Tenths} AS REAL) AS v, CAST('0.3' AS DOUBLE PRECISION) AS twin", term, meant);
    }

    [EngineTheory]
    [OnEachEngine(Except = Engine.Sqlite)]
    public void Arithmetic_on_single_precision_means_what_it_does_in_memory(string name)
    {
        using var engine = new Engine(name);
        if (name == Engine.Postgres)
            Engine.Run(engine.Connection, "SET extra_float_digits = -5");
        SqlTable table = Table(
            engine,
            "CASE WHEN i % 31 > 0 THEN CAST((i % 23) / 100.0 AS REAL) END AS v, CAST(COS(i) AS REAL) AS a, 2 * CAST(COS(i) AS REAL) AS b, CAST(16777216 + 2 * (i % 2) AS REAL) AS n"
        );
        Dataset rows = engine.Read(table);
        string[] terms =
        [
            "C(2 * v, ref = 0.14)",
            "C(v, ref = 0.07) + round(10 * v):x",
            "I(v + v / 2 >= 0.21) + I(max(max(v, 0.05), 0.07) == 0.07)",
            "I(ifelse(x > 0, 2 * a, a) == b)",
            "I(n >= 16777217) + a",
            "floor(1e7 * a)",
        ];
        foreach (string formula in terms.Select(term => $"y ~ x + {term}"))
            table.FitClustered(formula, "g").ShouldHaveTheEstimatesOf(rows.Fit(formula), "g");
    }

    [EngineTheory]
    [OnEachEngine(Price, "DECIMAL(38, 18)", "1.14", "1.12 1.13 1.15")]
    [OnEachEngine(Tenths, "REAL", "0.3", "0.1 0.2 0.4")]
    [OnEachEngine(Tenths, "REAL", ".30", "0.1 0.2 0.4")]
    [OnEachEngine(Tenths, "REAL", "0.30000001192092896", "0.1 0.2 0.4", Except = Engine.Sqlite)]
    public void Levels_are_named_and_found_as_they_were_typed(string name, string text, string type, string reference, string others)
    {
        using var engine = new Engine(name);
        SqlTable table = Table(engine, $"CAST({text} AS {type}) AS v");
        RegressionFit fit = table.FitClustered($"y ~ C(v, ref = {reference})", "g");
        fit.CoefficientNames.Skip(1).Should().Equal(others.Split(' ').Select(level => $"C(v)[{level}]"));
        fit.Coefficients.ShouldBeNear(engine.Read(Table(engine, "i % 4 AS v")).Fit("y ~ C(v, ref = 2)").Coefficients, 1e-8);
    }

    [EngineTheory]
    [OnEachEngine("DATE", "", "I(v >= '2020-03-03')", "i % 4 >= 2", Except = Engine.Sqlite)]
    [OnEachEngine("DATE", "", "inlist(v, '2020-03-01', '2020-03-04')", "i % 4 IN (0, 3)", Except = Engine.Sqlite)]
    [OnEachEngine("TIMESTAMP", " 10:20:31", "I(v == '2020-03-02 10:20:31')", "i % 4 = 1", Except = Engine.Sqlite)]
    [OnEachEngine("TIMESTAMP", " 00:00:00.000002", "I(v > '2020-03-02')", "i % 4 >= 1", Except = Engine.Sqlite)]
    [OnEachEngine("TIMESTAMPTZ", " 02:00:00+02", "I(v == '2020-03-02')", "i % 4 = 1", Except = Engine.Sqlite)]
    public void Dates_do_not_depend_on_the_sessions_time_zone(string name, string type, string time, string term, string meant)
    {
        using var engine = new Engine(name);
        Engine.Run(engine.Connection, "SET TimeZone = 'America/New_York'");
        ShouldPick(engine, $"CAST('2020-03-0' || CAST(1 + i % 4 AS VARCHAR) || '{time}' AS {type}) AS v", term, meant);
    }

    [EngineTheory]
    [OnEachEngine]
    public void Dates_as_clusters_effects_and_references_keep_their_names(string name)
    {
        using var engine = new Engine(name);
        Dataset data = engine.Read(Table(engine, "i"));
        data = data.With(Column.Dates("day", data["i"].ToNumbers().Select(i => (DateTime?)new DateTime(2020, 2, 26).AddDays(i % 7))));
        SqlTable table = engine.Load(data, "day");
        const string Dummies = "y ~ x + C(day, ref = '2020-02-29')";
        table.FitClustered(Dummies, "g").ShouldHaveTheEstimatesOf(data.Fit(Dummies), "g");
        table.Moments("y ~ x | day", "day").Fit().ShouldEqualTheFitOnRows(data.Fit("y ~ x | day"), "x", "day");
    }

    [EngineTheory]
    [OnEachEngine(Except = Engine.Sqlite)]
    public void A_time_of_day_with_a_zone_is_not_taken_for_a_date(string name)
    {
        using var engine = new Engine(name);
        SqlTable table = Table(engine, "CAST('10:00:00+02' AS TIMETZ) AS v");
        Expect.Refused(() => table.FitClustered("y ~ v", "g"), "Column 'v' holds values of the type time*not numbers, text or dates*");
    }

    [PostgresFact]
    public void Money_is_a_decimal_and_an_enum_is_text()
    {
        using var engine = new Engine(Engine.Postgres);
        ShouldPick(engine, $"CAST(CAST({Price} AS NUMERIC) AS MONEY) AS v", "I(v > 1.14)", "i % 4 = 3");
        Engine.Run(engine.Connection, $"CREATE TYPE {engine.Schema}.size AS ENUM ('s0', 's1', 's2', 's3')");
        ((Npgsql.NpgsqlConnection)engine.Connection).ReloadTypes();
        ShouldPick(engine, $"CAST('s' || i % 4 AS {engine.Schema}.size) AS v", "inlist(v, 's1', 'huge')", "i % 4 = 1")
            .Warnings.Should()
            .ContainSingle(warning => warning.Kind == WarningKind.MisreadTerm);
    }

    private static SqlTable Table(Engine engine, string columns) =>
        engine.Connection.SqlQuery($"SELECT i % 11 AS g, SIN(i) AS x, COS(i * i) + i % 4 AS y, {columns} FROM {Engine.Series(400)} AS s");

    private static RegressionFit ShouldPick(Engine engine, string columns, string term, string meant)
    {
        RegressionFit fit = Table(engine, columns).FitClustered($"y ~ x + {term}", "g");
        fit.Coefficients.ShouldBeNear(engine.Read(Table(engine, $"{meant} AS meant")).Fit("y ~ x + meant").Coefficients, 1e-8);
        return fit;
    }
}
