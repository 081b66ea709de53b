using ClusterInference;

namespace Manual;

public class StandardErrorsExamples
{
    [Fact]
    public void Standard_errors()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income | state");
        var table = fit.Cr2("state");
        double p = table["college"].PValue;
        var spatial = fit.Conley(data.Geographic("lon", "lat"), cutoff: 200);

        var gap = table.Test("college - homeownership");
        var ratio = table.DeltaMethod("college / homeownership");
        var both = table.TestJointly("college", "income");

        var iv = data.Fit("turnout ~ homeownership | college ~ income + lat");
        var stage = iv.Cr1("state").FirstStages()[0];
        var hansen = iv.Cr1("state").Overidentification();
        var robust = iv.AndersonRubin("college", "state");

        table["college"].StandardError.ShouldBeNear(0.093629410953);
        p.Should().BeLessThan(0.05);
        spatial.StandardErrors.Name.Should().Be("Conley");
        gap.Estimate.ShouldBeNear(fit["college"] - fit["homeownership"]);
        ratio.Estimate.ShouldBeNear(fit["college"] / fit["homeownership"]);
        both.Restrictions.Should().Equal("college = 0", "income = 0");
        stage.Robust.Statistic.ShouldBeNear(114.177901244);
        hansen.Statistic.ShouldBeNear(13.892442173037);
        robust.Estimate.Should().Be(iv["college"]);
    }
}
