using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Database;

[Trait("Speed", "Slow")]
public sealed class LongFormulaTests
{
    [EngineTheory]
    [OnEachEngine("town", 40)]
    [OnEachEngine("town", 5_000)]
    [OnEachEngine("id", 5_000)]
    public void A_long_list_picks_its_rows(string name, string column, int count)
    {
        using var engine = new Engine(name);
        SqlTable table = Table(engine, $"CASE WHEN i % 13 > 0 THEN i % 2 = 0 AND i < {2 * count} END AS meant", 10_000);
        string list = string.Join(", ", Enumerable.Range(0, count).Select(at => column == "id" ? $"{2 * at}" : $"'town {2 * at}'"));
        RegressionFit fit = table.FitClustered($"y ~ x + inlist({column}, {list})", "g");
        fit.Coefficients.ShouldBeNear(engine.Read(table).Fit("y ~ x + meant").Coefficients, 1e-8);
        fit.DroppedRows.Should().Be(770);

        // Every thirteenth town is missing, and so never found.
        IEnumerable<int> absent = Enumerable.Range(0, column == "id" ? 0 : count).Where(at => at % 13 == 0);
        fit.Warnings.Where(warning => warning.Kind == WarningKind.MisreadTerm)
            .Select(warning => warning.Message.Split(',')[0])
            .Should()
            .Equal(absent.Select(at => $"'town' is never \"town {2 * at}\""));
    }

    [Fact]
    public void A_list_past_the_limit_is_refused_with_the_limit()
    {
        using var engine = new Engine(Engine.DuckDb);
        string formula = $"y ~ inlist(id, {string.Join(", ", Enumerable.Range(0, 5_001))})";
        Expect.Refused(() => Table(engine, "i", 100).FitClustered(formula, "g"), "*lists 5,001 values*limit in a database is 5,000*");
    }

    /// <summary>Each link takes the expression so far, for @, and its own number, for #.</summary>
    [EngineTheory]
    [OnEachEngine("town == 'town 1'", "@ | town == 'town #'", 90)]
    [OnEachEngine("x < 0.5", "@ & id != #", 90)]
    [OnEachEngine("x", "@ + id / # * (id > #)", 90)]
    [OnEachEngine("x", "ifelse(town == 'town #', #, @)", 90)]
    [OnEachEngine("x", "ifelse(id < #, id / #, @)", 90)]
    [OnEachEngine("x", "max(@, id / # - #)", 90)]
    [OnEachEngine("x > 0", "!(@ | id == #) & id != 2 * #", 12)]
    [OnEachEngine("x > 0", "inlist(id, #, 2 * #, -#, 100 * x) | @", 40)]
    public void A_long_chain_means_what_it_does_in_memory(string name, string first, string link, int count)
    {
        using var engine = new Engine(name);
        SqlTable table = Table(engine, "i", 300);
        string chain = Enumerable.Range(2, count).Aggregate(first, (sofar, at) => link.Replace("#", $"{at}").Replace("@", sofar));
        Dataset rows = engine.Read(table);
        table.FitClustered($"y ~ I({chain})", "g").ShouldHaveTheEstimatesOf(rows.Fit($"y ~ I({chain})"), "g");
    }

    [Fact]
    public void Functions_whose_SQL_doubles_at_each_level_are_refused_before_it_is_written()
    {
        using var engine = new Engine(Engine.DuckDb);
        string formula = $"y ~ {string.Concat(Enumerable.Repeat("log1p(", 60))}x{new string(')', 60)}";
        Expect.Refused(() => Table(engine, "i", 100).FitClustered(formula, "g"), "*nested too deeply*column of a query*");
    }

    private static SqlTable Table(Engine engine, string more, int rows) =>
        engine.Connection.SqlQuery(
            $"""
            SELECT i % 11 AS g, SIN(i) AS x, COS(i * i) + i % 2 AS y, CASE WHEN i % 13 > 0 THEN i END AS id,
              CASE WHEN i % 13 > 0 THEN 'town ' || CAST(i AS VARCHAR) END AS town, {more}
            FROM {Engine.Series(rows)} AS s
            """
        );
}
