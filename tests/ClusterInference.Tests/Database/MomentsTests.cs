using ClusterInference.Data;
using ClusterInference.Database;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Database;

[Trait("Speed", "Slow")]
public sealed class MomentsTests
{
    [Theory]
    [InlineData("y ~ x + treated", "treated", false)]
    [InlineData("y ~ x + treated | g", "x", true)]
    [InlineData("y ~ x + treated | firm | e ~ z", "e", true)]
    [InlineData("y ~ x | C(firm)", "x", false)]
    public void Sums_from_several_sources_give_the_fit_on_all_their_rows(string formula, string coefficient, bool weighted) =>
        Expect.ForSeeds(
            seed =>
            {
                // Clusters and firms have rows in both sources, and each has its own centres.
                Dataset data = SameResults.HeavyTailed(seed, 30).Where("w > 0");
                Moments Part(string condition, double centre) =>
                    Moments.FromTable(Sums(data.Where(condition), weighted, centre), formula, "g");
                Part("year == 2001", 0)
                    .Add(Part("year > 2001", 0.3))
                    .Fit()
                    .ShouldHaveTheEstimatesOf(data.Fit(formula, weighted ? "w" : null), "g");
                Dataset whole = data.SelectRows(Enumerable.Range(0, data.RowCount)).Rename("w", "weight");
                Part("x < 9", -1).Fit().ShouldEqualTheFitOnRows(whole.Fit(formula, weighted ? "weight" : null), coefficient, "g");
            },
            2
        );

    [EngineTheory]
    [OnEachEngine("y ~ x + log(gappy) + kind")]
    [OnEachEngine("y ~ x + log(gappy) | firm")]
    [OnEachEngine("y ~ x + log(gappy) | g")]
    public void Moments_of_two_engines_add_up(string name, string formula)
    {
        using Engine first = new(name),
            second = new(Engine.DuckDb);
        Dataset data = SameResults.HeavyTailed(1, 10);
        Moments early = first.Load(data.Where("year == 2001"), "g").Moments(formula, "g", "w"),
            late = second.Load(data.Where("year > 2001"), "g").Moments(formula, "g", "w");
        early.Add(late).Fit().ShouldEqualTheFitOnRows(data.Fit(formula, "w"), "x", "g");
    }

    [Fact]
    public void Moments_of_different_things_do_not_add_up()
    {
        using var engine = new Engine(Engine.DuckDb);
        Dataset data = SameResults.HeavyTailed(1, 10);
        var (all, some) = (
            engine.Load(data, "g"),
            engine.Load(data.Where("year != 2001").With(Column.Text("firm", data.Where("year != 2001")["firm"].ToText())), "g")
        );
        Expect.Refused(() => all.Moments("y ~ C(year)", "g").Add(some.Moments("y ~ C(year)", "g")), "*only one has 'C(year)[2001]'*");
        Expect.Refused(() => all.Moments("y ~ x", "g").Add(some.Moments("y ~ z", "g")), "*different formulas*");
        Expect.Refused(() => all.Moments("y ~ scale(x)", "g").Add(some.Moments("y ~ scale(x)", "g")), "scale()*");
        Expect.Refused(() => all.Moments("y ~ x", "g").Add(some.Moments("y ~ x", "g", "w")), "*weighted*");
        Expect.Refused(() => all.Moments("y ~ x", "g").Add(some.Moments("y ~ x", "year")), "*same name and type*");
        Expect.Refused(() => all.Moments("y ~ x | firm", "g").Add(some.Moments("y ~ x | firm", "g")), "*'firm'*same type*");
    }

    [Fact]
    public void Whole_weights_that_the_engine_sums_in_128_bits_are_read()
    {
        using var engine = new Engine(Engine.DuckDb);
        Dataset data = SameResults.HeavyTailed(1, 10).With("people", "year - 2000");
        string sql =
            $"SELECT g, COUNT(*) AS count, SUM(people) AS weight, SUM(people * y) AS sum_y, SUM(people * y * y) AS sum_y_y, SUM(people * treated) AS sum_treated, SUM(people * treated) AS sum_treated_treated, SUM(people * treated * y) AS sum_treated_y FROM {engine.Load(data, "g")} GROUP BY g";
        Dataset sums = engine.Read(engine.Connection.SqlQuery(sql));
        Moments.FromTable(sums, "y ~ treated", "g").Fit().ShouldHaveTheEstimatesOf(data.Fit("y ~ treated", "people"), "g");
    }

    [Fact]
    public void Ids_that_two_sources_hold_differently_match_or_are_noticed()
    {
        using var engine = new Engine(Engine.DuckDb);
        Dataset data = SameResults.HeavyTailed(1, 10);
        SqlTable table = engine.Load(data, "g");
        Moments Part(string condition, string id, string formula, string clusters) =>
            engine.Connection.SqlQuery($"SELECT *, {id} AS id FROM {table} WHERE {condition}").Moments(formula, clusters);
        RegressionFit Both(string early, string late, string formula, string clusters) =>
            Part("year = 2001 AND firm > 0", early, formula, clusters).Add(Part("year > 2001 OR firm = 0", late, formula, clusters)).Fit();

        const string Wide = "CASE WHEN firm = 0 THEN 100000000000000001 ELSE 1000000000000000 + firm END";
        Both(Wide, Wide, "y ~ x | id", "g").ShouldHaveTheEstimatesOf(data.Fit("y ~ x | firm"), "g");
        Both("'f' || firm", "'f' || firm || ' '", "y ~ x | id", "g")
            .Warnings.Should()
            .Contain(warning => warning.Kind == WarningKind.SimilarIds);
        const string Single = "CAST(firm / 10 AS REAL)",
            Widened = $"CAST({Single} AS DOUBLE)";
        foreach (string late in new[] { "firm / 10", Single, Widened })
            Both(Single, late, "y ~ x | id", "g").ShouldHaveTheEstimatesOf(data.Fit("y ~ x | firm"), "g");
        Expect.Refused(() => Both(Widened, "firm / 10", "y ~ x", "id"), "An id of 'id' is*single precision*");
    }

    [Fact]
    public void A_text_is_missed_only_if_no_source_has_it()
    {
        using var engine = new Engine(Engine.DuckDb);
        SqlTable table = engine.Load(SameResults.HeavyTailed(1, 10), "g");
        Moments Part(string condition) =>
            engine
                .Connection.SqlQuery($"SELECT * FROM {table} WHERE {condition}")
                .Moments("y ~ I(kind == 'a') + I(kind == 'B' | kind == 'd')", "g");
        Part("kind = 'a'").Add(Part("kind <> 'a'")).Fit().Warnings.Single().Message.Should().StartWith("'kind' is never \"d\"");
    }

    [Fact]
    public void Sums_that_no_rows_can_have_are_refused()
    {
        Dataset sums = Sums(SameResults.HeavyTailed(1, 30), false, 0);
        static Func<object> Fit(Dataset table, string formula = "y ~ x") => () => Moments.FromTable(table, formula, "g").Fit();
        Expect.Refused(Fit(sums.With("sum_y_x", "sum_y_x + 1000")), "*cluster 'g'0' cannot be those of any*");
        Expect.Refused(Fit(sums.With("sum_x_x", "sum_x_x / count")), "*cannot be those of any*");
        Expect.Refused(Fit(sums.With("count", "count / 7")), "'count' is*whole number*");
        Expect.Refused(Fit(sums.With("sum_x", "ifelse(firm == 0, NA, sum_x)")), "*'sum_x' is missing*");
        Expect.Refused(Fit(sums, "y ~ x + gappy"), "*no column 'sum_gappy'*");
        Expect.Refused(Fit(sums, "y ~ C(x)"), "*which levels*");
        Expect.Refused(Fit(sums, "y ~ x + x_x"), "*'sum_x_x' could be two different sums*");
        Expect.Refused(Fit(sums.With("firm", "firm - 100 * floor(firm / 100)"), "y ~ x | firm"), "*several clusters*variable of its own*");
        Expect.Refused(Fit(sums.With("g", "ifelse(firm == 0, NA, firm)")), "*'g' is missing in row 1*whole group*MissingValues*");
        Expect.Refused(Fit(sums.With("count", "2000000000"), "y ~ x"), "*a fit can count 2,147,483,647*");
    }

    [Theory]
    [InlineData("center_x", "centre_x")]
    [InlineData("center_x", "X_MEAN")]
    [InlineData("weight", "weights")]
    [InlineData("weight", "sum_w")]
    public void A_misnamed_optional_column_is_refused(string right, string slip) =>
        Expect.Refused(
            () => Moments.FromTable(Sums(SameResults.HeavyTailed(1, 30), true, 0.3).Rename(right, slip), "y ~ x", "g"),
            $"*has '{slip}' but no '{right}'*"
        );

    /// <summary>The documented layout, by brute force, with a row for each firm.</summary>
    private static Dataset Sums(Dataset data, bool weighted, double centre)
    {
        int[][] groups = [.. data.Groups("firm")];
        string[] names = ["y", "x", "treated", "e", "z"];
        double[] weights = weighted ? data["w"].ToNumbers() : [.. Enumerable.Repeat(1.0, data.RowCount)];
        var values = names.ToDictionary(name => name, name => data[name].ToNumbers());
        Column Sum(string name, params string[] factors) =>
            Column.Numbers(
                name,
                groups.Select(rows =>
                    rows.Sum(row => factors.Aggregate(weights[row], (product, factor) => product * (values[factor][row] - centre)))
                )
            );
        return data.SelectRows(groups.Select(rows => rows[0]))
            .SelectColumns("g", "firm")
            .With([
                Column.Numbers("count", groups.Select(rows => rows.Length)),
                .. weighted ? [Sum("weight")] : (Column[])[],
                .. names.Select(name => Sum($"sum_{name}", name)),
                .. names.Where(_ => centre != 0).Select(name => Column.Numbers($"center_{name}", groups.Select(_ => centre))),
                .. names.SelectMany((a, at) => names[at..].Select(b => Sum($"sum_{a}_{b}", a, b))),
            ]);
    }
}
