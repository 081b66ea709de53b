using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Results;

namespace ClusterInference.Tests.Database;

/// <summary>The expected values are those of the fit on the rows, which other tests hold to R's.</summary>
[Trait("Speed", "Slow")]
public sealed class SqlTableTests
{
    [EngineTheory]
    [OnEachEngine("turnout ~ college + homeownership + income", null)]
    [OnEachEngine("log(turnout) ~ college * scale(income) + I(homeownership^2) | state", "income")]
    [OnEachEngine("turnout ~ income | college ~ homeownership", null)]
    [OnEachEngine("turnout ~ income | state | college ~ homeownership + lat", "income")]
    public void The_counties_give_every_result_of_the_rows(string name, string formula, string? weights)
    {
        using var engine = new Engine(name);
        Dataset counties = DataFile.Read(TestData.CountiesPath);

        // Without the smallest states, each can also be fitted alone.
        foreach (
            Dataset data in new[]
            {
                counties,
                counties.SelectRows(counties.Groups("state").Where(rows => rows.Length > 12).SelectMany(rows => rows)),
            }
        )
            engine
                .Load(data, "state")
                .FitClustered(formula, "state", weights)
                .ShouldEqualTheFitOnRows(data.Fit(formula, weights), "college", "state");
    }

    [EngineTheory]
    [OnEachEngine("y ~ treated + x + log(gappy)", "treated", null, 1)]
    [OnEachEngine("y ~ x + treated + C(year, ref = 2002) + kind:z", "x", "w", 1)]
    [OnEachEngine("y ~ x + treated + kind + gappy | firm", "x", "w", 1)]
    [OnEachEngine("y ~ x + treated + C(year)", "x", "w", 30)]
    [OnEachEngine("y ~ 0 + x + offset(z2) + I(2 * x) + kind", "x", null, 30)]
    [OnEachEngine("y ~ x | firm^year | e ~ z", "e", "w", 40)]
    [OnEachEngine("y ~ x + treated | e ~ z + z2", "e", null, 1)]
    public void Heavy_tailed_clusters_give_every_result_of_the_rows(
        string name,
        string formula,
        string coefficient,
        string? weights,
        int leastSize
    )
    {
        using var engine = new Engine(name);
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = SameResults.HeavyTailed(seed, leastSize);
                engine
                    .Load(data, "g")
                    .FitClustered(formula, "g", weights)
                    .ShouldEqualTheFitOnRows(data.Fit(formula, weights), coefficient, "g");
            },
            2
        );
    }

    [EngineTheory]
    [OnEachEngine]
    public void Each_function_means_what_it_does_in_memory(string name)
    {
        using var engine = new Engine(name);
        Dataset data = SameResults
            .HeavyTailed(1)
            .With("large", "year * 1000000")
            .With("half", "floor(8 * x) / 2")
            .With("power", "2^(year - 1972)");
        data = data.With(
            Column.Dates(
                "day",
                data["year"]
                    .ToNumbers()
                    .Select((year, row) => row % 9 == 0 ? null : (DateTime?)new DateTime((int)year, 3, 1).AddHours(row % 2 * 6))
            )
        );
        SqlTable table = engine.Load(data, "g");
        string[] terms =
        [
            "log10(gappy) + log2(gappy + 1) + log1p(x / 4) + exp(x) + sqrt(abs(z))",
            "asinh(x) + floor(3 * z) + round(half) + floor(log2(power)) + exp(-1000 * abs(x))",
            "min(gappy, 1.5) + max(x, z) + I(x^3) + I(gappy^-0.5) + I(-z^2)",
            "I(year / (firm + 7)) + I(large * large * x) + I(7 / 2 * z)",
            "I(gappy > 1.5 | x > 0) + I(z > 0 & !(year == 2002)) + inlist(year, 2001, 2003)",
            "missing(gappy, day) + finite(log(x)) + ifelse(x > 0, log(x), gappy) + ifelse(z > 0.5, NA, z)",
            "I(kind == 'B') + I(\"c\\'--\" != kind) + I(year >= '2002'):x",
            "ifelse(x > 0, kind, 'other') + C(z > 0):C(half > 1)",
            "I(day >= '2002-03-01 03:00') + I(day - 1) + x:C(day)",
            "scale(gappy) + scale(scale(x)^2) + z*",
        ];
        foreach (string formula in terms.Select(term => "y ~ " + term))
            table.FitClustered(formula, "g").ShouldHaveTheEstimatesOf(data.Fit(formula), "g");
    }

    [EngineTheory]
    [OnEachEngine("y ~ stamp + x", 1e6, 1e3)]
    [OnEachEngine("y ~ stamp + x | firm", 1e6, 1e3)]
    [OnEachEngine("y ~ stamp + x", 0, 1e4)]
    public void A_timestamp_loses_no_digits(string name, string formula, double betweenClusters, double within)
    {
        using var engine = new Engine(name);
        Dataset data = SameResults
            .HeavyTailed(2, 30)
            .With("stamp", FormattableString.Invariant($"1.7e9 + round({betweenClusters} * floor(firm / 100) + {within} * z)"));
        RegressionFit fit = engine.Load(data, "g").FitClustered(formula, "g", "w"),
            exact = data.With("stamp", "stamp - 1.7e9").Fit(formula, "w");
        fit.Cr3("g")["stamp"].ShouldMatch(exact.Cr3("g")["stamp"], 1e-8);
        fit.Im("stamp", "g").ShouldMatch(exact.Im("stamp", "g"), 1e-8);
        fit.Warnings.Should().NotContain(warning => warning.Kind == WarningKind.LostDigits);
    }

    [EngineTheory]
    [OnEachEngine]
    public void A_wide_model_is_fetched_in_several_queries(string name)
    {
        using var engine = new Engine(name);
        Dataset data = SameResults.HeavyTailed(3, 30).With("cell", "floor(30 * (z + 1))");
        List<string> queries = [];
        (engine.Load(data, "g") with { Log = queries.Add })
            .FitClustered("y ~ x + C(cell)", "g")
            .ShouldHaveTheEstimatesOf(data.Fit("y ~ x + C(cell)"), "g");
        queries.Count(query => query.Contains("MAX(hi0 - lo0)")).Should().BeGreaterThan(1);
        queries.Should().OnlyContain(query => query.StartsWith("SELECT "));
    }

    [EngineTheory]
    [OnEachEngine(Except = Engine.Sqlite)]
    public void The_engines_own_types_follow_the_rule_for_memory(string name)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Connection.SqlQuery(
            """
            SELECT CAST(9007199254740992 + i % 7 AS BIGINT) AS "the ""id"" ", CAST(i % 11 AS REAL) / CAST(4 AS REAL) AS y, CAST(i % 5 AS NUMERIC(9, 2)) AS money,
              i % 3 = 0 AS flag, CAST(CASE WHEN i % 10 = 0 THEN 'NaN' ELSE CAST(i % 13 AS VARCHAR) END AS DOUBLE PRECISION) AS x,
              CASE WHEN i % 17 = 0 THEN ' ' WHEN i % 2 = 0 THEN 'even' ELSE 'odd' END AS word, DATE '2020-01-01' + CAST(i % 19 AS INTEGER) AS day,
              INTERVAL '1 day' AS span
            FROM generate_series(1, 300) AS t(i) -- a closing comment
            ;
            """
        );
        Dataset data = engine.Read(table);
        const string Formula = "y ~ money + flag + x + word + day";
        RegressionFit fit = table.FitClustered(Formula, "the \"id\" ");
        fit.ShouldEqualTheFitOnRows(data.Fit(Formula), "x", "the \"id\" ");
        fit.DroppedRows.Should().Be(30 + 17 - 1);
        Expect.Refused(() => table.FitClustered("y ~ span", "flag"), "*'span'*not numbers, text or dates*");
    }

    [EngineTheory]
    [OnEachEngine]
    public void The_remedy_for_an_effect_that_crosses_the_clusters_gives_the_same_model(string name)
    {
        using var engine = new Engine(name);
        Dataset data = SameResults.HeavyTailed(1, 5).With("was treated", "treated");
        SqlTable table = engine.Load(data, "g");
        const string Absorbed = "y ~ x | year^`was treated`",
            Remedy = "C(year):C(`was treated`)";
        Expect.Refused(() => table.FitClustered(Absorbed, "g"), $"*among the regressors as {Remedy},*");
        table.FitClustered($"y ~ x + {Remedy}", "g")["x"].ShouldBeNear(data.Fit(Absorbed)["x"], 1e-8);
    }

    [EngineTheory]
    [OnEachEngine]
    public void What_sums_cannot_do_is_refused_with_its_remedy(string name)
    {
        using var engine = new Engine(name);
        SqlTable table = engine.Load(
            SameResults.HeavyTailed(1, 5).With("far", "1 / (year - 2001)").With("part", "ifelse(x > 1, NA, year)"),
            "g"
        );
        (string Formula, string Message)[] cases =
        [
            ("y ~ log(x)", "'log(x)' is infinite or undefined in * of the rows*"),
            ("y ~ far", "'far' is infinite or undefined*"),
            ("y ~ I(x / (year - 2001))", "*is infinite or undefined*"),
            ("y ~ I(year == 2001 | 2002)", "*neither 0 nor 1*"),
            ("y ~ x | year", "*'year' lie in several clusters*C(year)*"),
            ("y ~ x | firm + year", "*one effect*"),
            ("y ~ x | firm[year]", "*without slopes*"),
            ("y ~ lag(x)", "*LAG or LEAD*"),
            ("y ~ diff(x)", "*LAG or LEAD*"),
            ("y ~ C(x)", "*more than 150 columns*"),
            ("y ~ vote", "There is no column 'vote'*"),
            ("kind ~ x", "'kind' must hold numbers*"),
            ("y ~ I(kind < 'b')", "*orders in its own way*"),
            ("y ~ sin(x)", "*not a known function*"),
            ("y ~ I(x * NA)", "No row is left*"),
            ("y ~ scale(0 * x + 0.1)", "*in every row in use*"),
            ("y ~ C(year, ref = 1999)", "*no level '1999'*"),
        ];
        foreach ((string formula, string message) in cases)
            Expect.Refused(() => table.FitClustered(formula, "g"), message);
        Expect.Refused(() => table.FitClustered("y ~ x", "part"), "The cluster column 'part' is missing in * of the rows in use*");
        Expect.Refused(() => table.FitClustered("y ~ x", "g", "z"), "The weight column 'z' is negative*");
        table.FitClustered("y ~ log(gappy - 1.5) + ifelse(gappy > 1.5, x, NA)", "g").DroppedRows.Should().BePositive();
        table
            .FitClustered("y ~ x + I(kind == 'b')", "g")
            .Warnings.Should()
            .Contain(warning => warning.Message.StartsWith("'kind' is never \"b\""));
    }

    [Fact]
    public void Too_many_clusters_are_refused_before_their_moments_are_fetched()
    {
        using var engine = new Engine(Engine.DuckDb);
        List<string> queries = [];
        SqlTable table = engine.Connection.SqlQuery("SELECT i AS g, i % 97 AS k, sin(i) AS y FROM range(6000) AS t(i)") with
        {
            Log = queries.Add,
        };
        Expect.Refused(() => table.FitClustered("y ~ C(k)", "g"), "*97 variables in 6,000 groups*limit is 50,000,000*");
        queries.Should().NotContain(query => query.Contains("MAX(hi0 - lo0)"));
    }

    [Fact]
    public void A_method_that_needs_rows_says_so()
    {
        using var engine = new Engine(Engine.DuckDb);
        Dataset data = SameResults.HeavyTailed(1, 30);
        RegressionFit fit = engine.Load(data, "g").FitClustered("y ~ x | firm", "g");
        var places = data.Planar("x", "z");
        Func<object>[] calls =
        [
            () => fit.Data,
            () => fit.Rows,
            () => fit.Residuals,
            () => fit.FittedValues,
            () => fit.Effects,
            () => fit.Hc1(),
            () => fit.Hc3(),
            () => fit.Cr1("firm"),
            () => fit.TwoWay("g", "year"),
            () => fit.Conley(places, 1),
            () => fit.LearnedClusters("x", places),
            () => fit.Scpc("x", places),
            () => fit.Cr1(Partition.FromLabels(data["g"].ToText())),
            () => fit.DynamicPanel("x"),
            () => fit.InternalIv("x", "g", Exclusion.Strict),
        ];
        foreach (Func<object> call in calls)
            Expect.Refused(call, "* needs the rows, but this fit has only the moments of each cluster of 'g'*");

        var estimates = fit.EstimateByCluster("x", "g");
        estimates.Partition.Sizes.Should().Equal(Partition.FromLabels(data["g"].ToText()).Sizes);
        estimates.StandardErrors.Should().OnlyContain(error => error == null);
        Expect.Refused(() => estimates.Partition.Assignments, "*no rows to assign*");
        Expect.Refused(() => data.Fit("y ~ x").Cr1(estimates.Partition), "*comes from moments*");
    }

    [Fact]
    public void Tables_and_pages_are_those_of_the_rows()
    {
        using var engine = new Engine(Engine.DuckDb);
        Dataset data = SameResults.HeavyTailed(1, 30);
        const string Formula = "y ~ x + gappy + C(year) | firm | e ~ z";
        static string[] Texts(RegressionFit fit) =>
            [
                fit.ToString(),
                new JournalTable().Add(fit.Cr3("g")).Statistics(Enum.GetValues<TableRow>()).ToString(),
                new Report().Add(fit.Diagnostics("e", "g")).Add(fit.Im("e", "g"), fit: fit).Render(ReportFormat.Html),
            ];
        Texts(engine.Load(data, "g").FitClustered(Formula, "g", "w")).Should().Equal(Texts(data.Fit(Formula, "w")));
    }

    [Fact]
    public void Near_collinearity_is_a_warning()
    {
        using var engine = new Engine(Engine.DuckDb);
        SqlTable table = engine.Load(SameResults.HeavyTailed(1, 30), "g");
        table
            .FitClustered("y ~ x + I(x + z / 100000)", "g")
            .Warnings.Should()
            .ContainSingle(warning => warning.Kind == WarningKind.LostDigits);
        table.FitClustered("y ~ x + I(x + z / 100)", "g").Warnings.Should().BeEmpty();
    }
}
