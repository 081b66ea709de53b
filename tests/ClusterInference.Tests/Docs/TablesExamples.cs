using ClusterInference;

namespace Manual;

public class TablesExamples
{
    [Fact]
    public void A_table_and_an_event_study()
    {
        var panel = TestData.Case("panel.csv").WithPanel("state", "year");

        var fit = panel.Fit("y ~ x + lag(y, 1:2) | state + year");
        var tests = fit.Cr1("state");
        var table = new JournalTable("Dynamics", label: "tab:dynamics")
            .Add(panel.Fit("y ~ x | state + year").Cr1("state"), "Static")
            .Add(tests, "Dynamic")
            .Below(fit.WildBootstrap("x", "state"))
            .AddEstimate("Long-run effect", tests.DeltaMethod("x / (1 - sum(lag(y, *)))"))
            .Keep("x")
            .Rename("x", "Price")
            .Stars()
            .AddRow("Lags", 0, 2)
            .AddNote("Simulated data.");

        var events = panel.Fit("y ~ C(rel, ref = -1) | state + year").Cr1("state");
        var preTrends = events.TestJointly("C(rel)[-*]");
        var average = events.Test("mean(C(rel)[0:3])");
        var plot = events.PlotCoefficients("C(rel)", axisLabel: "Years since treatment");

        table.ToString().Should().ContainAll("Long-run effect", "Wild bootstrap", "Static");
        preTrends.Restrictions.Should().HaveCount(3);
        average.Estimate.ShouldBeNear(events.Fit.Coefficients.TakeLast(4).Average());
        plot.Svg.Should().Contain("Years since treatment");
    }
}
