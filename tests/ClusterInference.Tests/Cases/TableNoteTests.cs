using System.Xml.Linq;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Cases;

/// <summary>Journal tables and plots say what was really run, and on which rows.</summary>
public class TableNoteTests
{
    private static readonly Dataset Data = Synthetic.Table(2, rows: 240);
    private static readonly RegressionFit Fit = Data.Fit("y ~ x + w");
    private static readonly Locations Map = Data.Planar("east", "north");
    private static readonly LearnedClustersOptions Quick = new() { Draws = 1_000, Restarts = 2 };

    [Fact]
    public void Perfectly_predicted_rows_are_not_called_missing()
    {
        Dataset data = TestData.Case("note_zero_unit.csv");
        int zeros = data.Groups("id").Where(rows => data.Vector("y").Rows(rows).Sum() == 0).Sum(rows => rows.Length);
        Text(new JournalTable().Add(data.FitPoisson("y ~ x | id + year").Cr1("id")))
            .Should()
            .Contain($"Rows left out: {zeros} as perfectly predicted.");
    }

    [Fact]
    public void Each_cause_has_its_own_count()
    {
        int row = 0;
        Dataset data = Data.Set("n", _ => row++)
            .Set("x", own => own("n") < 3 ? double.NaN : own("x"))
            .Set("v", own => own("n") is >= 3 and < 8 ? double.NaN : 1)
            .Set("g", own => own("n") is 8 or 9 ? 100 + own("n") : own("g"));
        RegressionFit fit = Regression.Fit(data.Where("v > 0"), "y ~ x | g", new() { DropSingletons = true });
        Text(new JournalTable().Add(fit.Cr1("g")).Add(Fit.Cr1("g")))
            .Should()
            .Contain("Rows left out: 3 for a missing value, 2 as singletons and 5 for a missing value in the sample's condition in (1).");
    }

    [Fact]
    public void A_plot_of_one_treated_state_has_plain_years_and_the_warning()
    {
        CoefficientTable table = TestData.Case("one_treated_state.csv").Fit("y ~ tr:C(year, ref = 1989) | state + year").Cr1("state");
        XElement[] texts = Texts(table.PlotCoefficients("tr:C(year)[*]"));
        texts.Select(text => text.Value).Should().Contain("1986").And.NotContainMatch("1,9*");
        Warning(texts).Should().Match("Warning: *rests on about 1.? of the * clusters*more warnings like that.");
        Warning(Texts(table["tr:C(year)[1990]"].PlotIntervals())).Should().Match("Warning: 'tr:C(year)[1990]' rests on*");
        Warning(Texts(new JournalTable().Add(table).HideWarnings(WarningKind.DominantCluster).PlotCoefficients("tr:C(year)[*]")))
            .Should()
            .NotContain("rests on");
        Warning(Texts(Fit.Hc1().PlotCoefficients("x"))).Should().BeEmpty();
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_learned_table_of_2SLS_names_each_test_with_its_clusters()
    {
        LearnedCoefficientTable table = Data.Fit("y ~ x + w | endog ~ z").LearnedClustersTable(Map, Quick);
        Text(new JournalTable().Add(table).Keep("endog", "x"))
            .Should()
            .Contain(
                $"the IM (Anderson-Rubin) test on {table["endog"].ClusterCount} learned clusters for endog, and the IM (Wald) test on {table["x"].ClusterCount} learned clusters for x."
            );
    }

    [Fact]
    public void The_most_powerful_test_is_named_with_its_own_estimator()
    {
        LearnedClustersResult result = Data.Fit("y ~ I(east > 5) + w")
            .LearnedClusters("I(east > 5)", Map, Quick with { MostPowerfulMethod = true });
        result.Headline.Method.Should().Be("CCE");
        Text(new JournalTable().Add(result))
            .Should()
            .ContainAll($"the CCE test on {result.Partition.ClusterCount} learned clusters", "R²")
            .And.NotContain("by cluster");
    }

    [Fact]
    public void Two_recipes_under_one_column_are_told_apart()
    {
        LearnedClustersResult plain = Fit.LearnedClusters("x", Map, Quick),
            efficient = Fit.LearnedClusters("x", Map, LearnedClustersOptions.Efficient with { Draws = 1_000, Restarts = 2 });
        Text(new JournalTable().Add(Fit.Hc1()).Below(plain).Below(efficient).Digits(3))
            .Should()
            .ContainAll(
                FormattableString.Invariant(
                    $"IM test on learned clusters is centred on its own estimate: for x, {plain.Headline.Estimate:F3} in (1)."
                ),
                FormattableString.Invariant($"Efficient is centred on its own estimate: for x, {efficient.Headline.Estimate:F3} in (1).")
            );
    }

    [Fact]
    public void Any_test_is_a_column_and_names_its_clusters()
    {
        Partition learned = Fit.LearnedClusters("x", Map, Quick).Partition;
        JournalTable table = new JournalTable()
            .Add(Fit.WildBootstrap("x", "g"))
            .Add(Fit.Crs("x", "g"))
            .Add(Fit.Cr1(learned).Test("x - w"))
            .Add(Fit.Im("x", Partition.FromLabels(Data["b"].ToNumbers().Select(value => (int)value))));
        Text(table)
            .Should()
            .ContainAll(
                "Wild bootstrap, clustered by g in (1)",
                "CRS, clustered by g in (2)",
                $"CR1 on {learned.ClusterCount} learned clusters in (3)",
                "the IM test on 3 given clusters in (4)",
                "Estimator OLS OLS by cluster OLS OLS by cluster"
            );
        Expect.Refused(() => table.Add(FewClusterTests.Im([1, 2, 4])), "*vector of estimates*");
    }

    [Fact]
    public void An_unbounded_set_has_open_infinite_ends()
    {
        JournalTable table = new JournalTable().Add(Fit.Crs("x", "b")).Add(Fit.Im("x", "g", new() { Alternative = Alternative.Greater }));
        Text(table).Should().Contain("(-∞, ∞)").And.MatchRegex(@"\[-?\d\.\d+, ∞\)").And.NotContain("inf");
        table.Render(ReportFormat.Latex).Should().Contain(@"$(-\infty, \infty)$");
        table.Render(ReportFormat.Html).Should().Contain("(−∞, ∞)");
    }

    private static string Text(JournalTable table) =>
        string.Join(' ', table.ToString().Split((char[])null, StringSplitOptions.RemoveEmptyEntries));

    private static XElement[] Texts(Plot plot) =>
        [.. XElement.Parse(plot.Svg).Elements().Where(element => element.Name.LocalName == "text")];

    private static string Warning(XElement[] texts) =>
        string.Join(' ', texts.Where(text => (string)text.Attribute("class") == "warning").Select(text => text.Value));
}
