using ClusterInference.Data;
using ClusterInference.Estimation;

namespace ClusterInference.Tests.References;

/// <summary>Values from R's fixest 0.14.2 and AER, as fixest-values.R prints them.</summary>
public class FixestReferenceTests
{
    private static Dataset Panel => TestData.Case("panel.csv").WithPanel("state", "year");

    [Theory]
    [InlineData("y ~ C(rel, ref = -1) | state + year", "year > 0", "C(rel)[0]", 160, 1.119766666667, 0.8433115003907, 0.9060262516435)]
    [InlineData(
        "y ~ i(rel, treat, ref = -1) | state + year",
        "year > 0",
        "treat:C(rel, ref = -1)[0]",
        160,
        1.119766666667,
        0.8433115003907,
        0.9060262516435
    )]
    [InlineData("y ~ x | state[year] + year", "year > 0", "x", 160, 0.467562522688, 0.09283140304405, null)]
    [InlineData("y ~ lag(x)", "year > 2002", "lag(x, 1)", 100, 0.4554920663951, 0.1406617621768, 0.1450503598806)]
    public void Event_studies_slopes_and_filters(
        string formula,
        string condition,
        string name,
        int rows,
        double estimate,
        double cr0,
        double? cr1
    )
    {
        RegressionFit fit = Panel.Where(condition).Fit(formula);
        fit.Observations.Should().Be(rows);
        fit[name].ShouldBeNear(estimate);
        fit.Cr0("state")[name].StandardError.ShouldBeNear(cr0);
        if (cr1 is not null)
            fit.Cr1("state")[name].StandardError.ShouldBeNear(cr1);
    }

    [Fact]
    public void Fit_statistics()
    {
        RegressionFit fit = TestData.Counties.Fit(TestData.CountyFormula + " | state", weights: "income");
        fit.RSquared.ShouldBeNear(0.6624535799942);
        fit.AdjustedRSquared.ShouldBeNear(0.6569308964208);
        fit.WithinRSquared.ShouldBeNear(0.2651566028091);
    }

    [Fact]
    public void Overidentification()
    {
        RegressionFit fit = TestData.Counties.Fit("turnout ~ homeownership | college ~ income + lat");
        fit.Cr1("state").Overidentification().Statistic.ShouldBeNear(13.892442173037);
        fit.Classical().Overidentification().Statistic.ShouldBeNear(598.99582927932);
    }
}
