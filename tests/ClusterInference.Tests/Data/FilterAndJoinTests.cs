using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Tests.Data;

public class FilterAndJoinTests
{
    private const double None = double.NaN;

    private static readonly Dataset Small = new(
        Column.Numbers("id", [1, 2, 3, 4, 5]),
        Column.Numbers("x", [0, 2, None, 10, -1]),
        Column.Text("state", ["Texas", "Ohio", "Texas", null, "New York"]),
        Column.Text("code", ["09", "10", "02", "11", "01"]),
        Column.Dates(
            "day",
            [new DateTime(2004, 12, 31), new DateTime(2005, 1, 1), null, new DateTime(2006, 1, 1), new DateTime(2001, 1, 1)]
        )
    );

    private static Dataset Panel => TestData.Case("panel.csv").WithPanel("state", "year");

    [Theory]
    [InlineData("x >= 0 & state != \"Texas\"", "2")]
    [InlineData("x > 5 | state == 'Texas'", "134")]
    [InlineData("x > 1 || id == 3 && x < 0", "24")]
    [InlineData("!(x > 1)", "15")]
    [InlineData("!x == 2", "145")]
    [InlineData("missing(x, state)", "34")]
    [InlineData("!is.na(state) & id > 2", "35")]
    [InlineData("x > 0 & log(x) < 1", "2")]
    [InlineData("finite(log(x))", "24")]
    [InlineData("inlist(state, 'Ohio', \"New York\")", "25")]
    [InlineData("'Ohio' < state", "13")]
    [InlineData("code == '02' | code == 1", "35")]
    [InlineData("code > '9'", "24")]
    [InlineData("missing(ifelse(x > 0, x, NA))", "135")]
    [InlineData("state == state", "1235")]
    [InlineData("day >= '2005-01-01'", "24")]
    [InlineData("ifelse(missing(x), 7, max(x, 1)) == 7 | round(x / 4) == 3 | floor(x / 2) == -1", "345")]
    public void A_condition_keeps_its_rows(string condition, string ids) =>
        string.Concat(Small.Where(condition)["id"].ToText()).Should().Be(ids);

    [Theory]
    [InlineData("id = 2", "*equality is written '=='*")]
    [InlineData("id == 1 | 2", "'2' is used as a condition*")]
    [InlineData("1 < id < 4", "*not a range*a < x & x < b*")]
    [InlineData("state == Texas", "*put it in quotes*")]
    [InlineData("state == 'Texas", "*never closed*")]
    [InlineData("state != ''", "*missing(state)*")]
    [InlineData("state == 'texas'", "*none of the 5 rows*It does hold \"Texas\"*")]
    [InlineData("x == 'two'", "'x' holds numbers*")]
    [InlineData("day > '1/2/2005'", "*holds dates*2005-01-31*")]
    [InlineData("log(x) > 0", "*undefined in row 1*")]
    [InlineData("x != .", "*missing(x)*")]
    [InlineData("x == NA", "*missing(x)*")]
    [InlineData("L.x > 0", "*lag(x)*")]
    [InlineData("lag(x, 1:2) > 0", "*a range of lags*")]
    [InlineData("diff(diff(diff(diff(diff(diff(diff(diff(diff(diff(diff(diff(x)))))))))))) > 0", "*nested too deep*")]
    public void A_bad_condition_is_refused(string condition, string pattern) => Expect.Refused(() => Small.Where(condition), pattern);

    [Theory]
    [InlineData("state != 'texas'", WarningKind.MisreadTerm, "*never \"texas\"*")]
    [InlineData("day > 2005-01-01", WarningKind.MisreadTerm, "*days after 1 January 1970*")]
    [InlineData("x > 0", WarningKind.RowsDropped, "1 of 5 rows*missing*")]
    public void A_doubtful_condition_warns(string condition, WarningKind kind, string pattern) =>
        Small.Where(condition).Warnings.First(warning => warning.Kind == kind).Message.Should().Match(pattern);

    [Fact]
    public void Lags_reach_the_rows_that_a_filter_left_out_whatever_the_order_of_the_steps()
    {
        Dataset raw = TestData.Case("panel.csv");
        double expected = Panel.With("before", "lag(x)").SelectRows(Enumerable.Range(0, 160).Where(row => row % 8 > 2)).Fit("y ~ before")[
            "before"
        ];
        Dataset[] routes =
        [
            Panel.With("u", "x").Where("year > 2002"),
            Panel.With("g", "ifelse(year == 2000, 9, 1)").Where("year > 2002").With("u", "ifelse(g, x, w)"),
            raw.Where("year > 2002").WithPanel("state", "year").With("u", "2 * x - x"),
            raw.Where("year > 2001")
                .Where("year > 2002")
                .Rename("x", "u")
                .WithPanel("state", "year")
                .SelectColumns("state", "year", "y", "u"),
            Panel
                .SelectColumns("state", "year", "y")
                .Where("year > 2002")
                .Join(raw.Rename("x", "u").SelectColumns("u", "year", "state"), "state", "year"),
        ];
        foreach (RegressionFit fit in routes.Select(data => data.Fit("y ~ lag(u)")))
        {
            (fit.Observations, fit.DroppedRows, fit.Warnings.Count).Should().Be((100, 0, 0));
            fit["lag(u)"].ShouldBeNear(expected);
        }
    }

    [Fact]
    public void A_table_that_is_a_panel_only_once_filtered_says_what_its_lags_read()
    {
        Dataset stacked = TestData
            .Case("panel.csv")
            .With("half", "state > 10")
            .With("state", "state - 10 * half")
            .WithPanel("state", "year");
        RegressionFit fit = stacked.Where("half == 1").Where("year > 2002").Fit("y ~ lag(x)");
        fit["lag(x)"].ShouldBeNear(Panel.Where("state > 10 & year > 2002").Fit("y ~ lag(x)")["lag(x)"]);
        fit.Warnings.Should().ContainSingle().Which.Message.Should().Contain("half == 1");
    }

    [Fact]
    public void Scale_uses_the_fitted_rows_and_diff_the_last_period()
    {
        Dataset data = Panel.Where("state > 3").With("dx", "x - lag(x)").With("dy", "y - lag(y)").Where("!missing(dx)");
        double correlation = MathNet.Numerics.Statistics.Correlation.Pearson(data["dx"].ToNumbers(), data["dy"].ToNumbers());
        Panel.Where("state > 3").Fit("scale(diff(y)) ~ 0 + scale(d(x, 1))").Coefficients[0].ShouldBeNear(correlation);
        Small.Where("id < 4").With("s", "scale(id)")["s"].ToNumbers().Should().Equal(-1, 0, 1);
        Expect.Refused(() => Small.Where("id == 1").With("s", "scale(id)"), "*is 1 in every row*");
        Expect.Refused(() => Small.With("k", "factor(id)"), "*in the formula itself*");
    }

    [Theory]
    [InlineData("y ~ log(x)", "state", "finite(log(x))")]
    [InlineData("y ~ x", "relna", "!missing(relna)")]
    public void An_error_gives_the_filter_that_mends_it_and_counts_the_files_rows(string formula, string cluster, string filter)
    {
        Dataset data = Panel.Where("state > 2");
        string message = Assert.Throws<InvalidInputException>(() => data.Fit(formula).Cr1(cluster)).Message;
        int first = (int)Panel.With(Column.Numbers("row", Enumerable.Range(1, 160))).Where($"state > 2 & !{filter}")["row"].ToNumbers()[0];
        message.Should().Contain($"Where(\"{filter}\")").And.MatchRegex($@"row {first}\b");
        data.Where(filter).Fit(formula).Cr1(cluster).Tests.Should().HaveCount(2);
    }

    [Fact]
    public void Labels_given_for_every_row_of_the_file_follow_a_filter() =>
        Panel
            .Where("x > 0")
            .Fit("y ~ x")
            .Cr1(Partition.FromLabels(Panel["state"].ToText()))["x"]
            .ShouldMatch(Panel.Where("x > 0").Fit("y ~ x").Cr1("state")["x"]);

    [Fact]
    public void A_join_keeps_every_row_and_counts_the_unmatched()
    {
        var other = new Dataset(Column.Numbers("code", [10, 2, 77, None, None, 9]), Column.Text("region", ["a", "b", "c", "d", "e", "f"]));
        Dataset joined = Small.Join(other, "code");
        joined["region"].ToText().Should().Equal("f", "a", "b", null, null);
        joined.UnmatchedRows.Should().Be(2);
        joined
            .Fit("id ~ 1")
            .Warnings.Single(warning => warning.Kind == WarningKind.UnmatchedRows)
            .Message.Should()
            .Match("*2 of 5 rows*row 4 with code '11'*3 of the other table's 6*");

        Expect.Refused(
            () => other.Join(Small.SelectColumns("state", "id").Rename("state", "region"), "region"),
            "Rows 1 and 3 *region 'Texas'*"
        );
        Expect.Refused(() => Small.Join(Small, "id"), "Both tables have 'x'*");
        Expect.Refused(() => Small.Join(other.Where("code == 77"), "code"), "*matches none*");
        Expect.Refused(() => Small.Join(other), "*no key*");
    }

    [Fact]
    public void A_join_does_not_depend_on_row_order() =>
        Expect.ForSeeds(seed =>
        {
            Dataset raw = TestData.Case("panel.csv"),
                left = raw.Shuffled(seed);
            left.SelectColumns("month", "state")
                .Join(raw.Shuffled(seed / 2).SelectColumns("state", "month", "y"), "state", "month")["y"]
                .ToNumbers()
                .Should()
                .Equal(left["y"].ToNumbers());
        });
}
