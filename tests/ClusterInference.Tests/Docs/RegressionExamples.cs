using ClusterInference;
using ClusterInference.Data;
using ClusterInference.Results;

namespace Manual;

public class RegressionExamples
{
    [Fact]
    public void Tables()
    {
        var data = TestData.Counties;

        var fromArrays = new Dataset(Column.Numbers("wage", [10.5, 12, 9]), Column.Text("state", ["01", "06", "01"]));
        var fromRecords = Dataset.FromRecords([new { Wage = 10.5, State = "01" }, new { Wage = 12.0, State = "06" }]);

        var regions = new Dataset(Column.Text("state", ["01", "06"]), Column.Text("region", ["South", "West"]));
        var sample = data.With("rich", "income > 9").Join(regions, "state").Where("region == 'South' & !missing(turnout)");

        fromRecords["wage"].ToNumbers().Should().Equal(fromArrays["wage"].ToNumbers()[..2]);
        sample.RowCount.Should().Be(67, "Alabama has so many counties");
    }

    [Fact]
    public void Formulas_and_hypotheses()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ log(income) | state | college ~ homeownership", weights: "income");
        double estimate = fit["college"];

        var test = fit.Cr1(
            "state",
            new()
            {
                NullValue = 0.5,
                Alpha = 0.01,
                Alternative = Alternative.Greater,
            }
        )["college"];
        bool cautioned = test.Warnings.Any(warning => warning.Kind == WarningKind.DominantCluster);

        (test.Estimate, test.ConfidenceSet.Upper, cautioned).Should().Be((estimate, double.PositiveInfinity, false));
    }

    [Fact]
    public void A_time_step()
    {
        var data = TestData.Case("panel.csv");

        var monthly = data.WithPanel("state", "ym").WithTimeStep("ym", TimeStep.Month);
        var fit = monthly.Fit("y ~ lag(x)");

        fit["lag(x)"].Should().BeApproximately(0.454, 5e-4);
    }
}
