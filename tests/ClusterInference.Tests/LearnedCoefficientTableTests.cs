using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;
using ClusterInference.Variance;

namespace ClusterInference.Tests;

[Trait("Speed", "Slow")]
public class LearnedCoefficientTableTests
{
    private static readonly Locations Where = Locations.Planar("east", "north");
    private static readonly Dataset Data = Synthetic.Table(1, 220);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_row_is_that_coefficients_own_test(bool efficient)
    {
        RegressionFit fit = Regression.Fit(Data, "y ~ x + w");
        LearnedClustersOptions options = (efficient ? LearnedClustersOptions.Efficient : new()) with
        {
            Method = FewClusterMethod.Crs,
            Alpha = 0.1,
        };
        var seen = new List<double>();
        LearnedCoefficientTable table = LearnedClusters.Table(fit, Where, options, new Listener(step => seen.Add(step.Fraction)));
        table.Tests.Should().Equal(fit.CoefficientNames.Select(name => LearnedClusters.Infer(fit, name, Where, options).Headline));
        table.For("W").Headline.Should().Be(table["w"]);
        seen.Should().BeInAscendingOrder().And.EndWith(1);
        Expect.Refused(table.Covariance, "*no covariance matrix*");
        Expect.Refused(() => WaldTests.Table(fit, table.StandardErrors), "*no covariance matrix*");
    }

    [Fact]
    public void A_coefficient_that_no_cluster_identifies_is_marked_and_spoils_no_other()
    {
        var options = new LearnedClustersOptions { Partitions = [Partition.FromLabels(Data["g"].ToText())] };
        LearnedCoefficientTable table = LearnedClusters.Table(Regression.Fit(Data, "y ~ x + g"), Where, options);
        (table["g"].PValue, table["g"].ConfidenceSet, table["x"].ClusterCount).Should().Be((1, ConfidenceSet.WholeLine, 8));
        table.ToString().Should().Contain("For 'g': It is not tested");
        Expect.Refused(() => table.For("g"), "No candidate partition suits IM*");
        Expect.Refused(() => LearnedClusters.Table(Regression.Fit(Data, "y ~ g"), Where, options), "No candidate partition suits IM*");
    }

    [Fact]
    public void Under_2SLS_the_controls_get_the_default_and_say_so()
    {
        RegressionFit fit = Regression.Fit(Data, "y ~ w | endog ~ z");
        LearnedCoefficientTable table = LearnedClusters.Table(fit, Where, LearnedClustersOptions.Efficient);
        table["endog"].ShouldMatch(LearnedClusters.Infer(fit, "endog", Where, LearnedClustersOptions.Efficient).Headline, 0);
        table["w"].ShouldMatch(LearnedClusters.Infer(fit, "w", Where, new() { SmoothKernels = true }).Headline, 0);
        table["w"].ShouldWarn(WarningKind.SettingIgnored);
    }

    [Fact]
    public void A_report_sets_it_beside_other_tables_with_its_confidence_sets()
    {
        RegressionFit fit = Regression.Fit(Data, "y ~ x + w");
        LearnedCoefficientTable table = LearnedClusters.Table(fit, Where);
        Report report = new Report().Add(WaldTests.Table(fit, StandardErrors.Cr1("g")), "CR1").Add(table, "Learned");
        report
            .ToString()
            .Should()
            .Contain(table["x"].ConfidenceSet.ToString())
            .And.Contain("Learned clusters, IM")
            .And.NotContain($"({Format.Number(table["x"].StandardError)})");
        Parse.Json(report.Render(ReportFormat.Json)).List("results")[1].List("tests")[1].Number("pValue").ShouldBeNear(table["x"].PValue);
    }

    [Fact]
    public void The_tool_tests_every_coefficient_and_takes_Efficient_and_its_parts()
    {
        using var shell = new Shell();
        shell.Write("table.csv", Data);
        const string Learn = "learn ./table.csv --formula y~x+w --xy east,north ";
        RegressionFit fit = Regression.Fit(Data, "y ~ x + w");
        double PValue(LearnedClustersOptions options) => LearnedClusters.Infer(fit, "x", Where, options).Headline.PValue;

        shell.Json(Learn).List("results")[0].List("tests")[1].Number("pValue").ShouldBeNear(PValue(new()));
        shell.Json(Learn + "--partitions g").List("results")[0].List("tests")[1].Number("clusterCount").Should().Be(8);
        JsonElement efficient = shell.Json(Learn + "--coef x --efficient");
        efficient.Number("pValue").ShouldBeNear(PValue(LearnedClustersOptions.Efficient));
        efficient
            .List("results")[0]
            .Number("plainEstimate")
            .ShouldBeNear(LearnedClusters.Infer(fit, "x", Where, LearnedClustersOptions.Efficient).PlainEstimate);
        shell
            .Json(Learn + "--coef x --efficient --cluster-gls no --smooth-kernels no")
            .Number("pValue")
            .ShouldBeNear(PValue(new() { LocalTrends = true, PrecisionWeights = true }));
        shell
            .Json(Learn + "--coef x --partitions g --published")
            .List("warnings")
            .Should()
            .NotContain(warning => warning.Text("kind") == "settingIgnored");
        shell.Refuses(Learn + "--efficient --published", "*two different recipes*");
    }
}
