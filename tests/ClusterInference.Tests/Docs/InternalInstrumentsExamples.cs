using ClusterInference;
using ClusterInference.InternalInstruments;

namespace Manual;

public class InternalInstrumentsExamples
{
    [Fact]
    public void A_dynamic_panel()
    {
        var panel = Synthetic
            .DynamicPanel(1, 1_000, 7)
            .Rename("id", "firm")
            .Rename("t", "year")
            .Rename("y", "sales")
            .Rename("x", "adverts");

        var fit = panel.WithPanel("firm", "year").Fit("sales ~ lag(sales, 1:2) + adverts | firm + year");
        var result = fit.DynamicPanel("lag(sales)", new() { Predetermined = ["adverts"] });
        Console.WriteLine(result);

        var adverts = result["adverts"];
        var unitRoot = result.Test("sum(lag(sales, 1:2))", new() { NullValue = 1 });
        var noDynamics = result.TestJointly("lag(sales, 1:2)");

        (result.Headline.ConfidenceSet.Contains(0.5), adverts.ConfidenceSet.Contains(1)).Should().Be((true, true));
        result.Ols.ConfidenceSet.Upper.Should().BeLessThan(0.45);
        Math.Max(unitRoot.PValue, noDynamics.PValue).Should().BeLessThan(0.001);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_spatial_spillover()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income | state");
        var sweep = fit.InternalIvSweep(
            "college",
            "state",
            [0, 40, 80],
            km => Exclusion.Distance(data.Geographic("lon", "lat"), km),
            new() { Model = InternalIvModel.DoublyRobust }
        );

        sweep.Points[0].Result.Headline.Estimate.ShouldBeNear(0.29771730352);
        sweep.Points.Select(point => point.Result.EffectiveSampleSize).Should().BeInDescendingOrder();
    }
}
