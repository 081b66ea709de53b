using ClusterInference;
using ClusterInference.Estimation;

namespace Manual;

[Trait("Speed", "Slow")]
public class OtherModelsExamples
{
    [Fact]
    public void Other_models()
    {
        var counties = TestData.Counties;
        var houses = TestData.Houses;

        var sales = houses.FitPoisson("price ~ age + rooms + offset(log(area)) | year");
        var high = counties.FitLogit("I(turnout > 0.6) ~ college + income");
        var result = high.LearnedClusters("college", counties.Geographic("lon", "lat"));

        double[] y = [.. houses["price"].ToNumbers().Select(price => Math.Log(price))];
        double mean = y.Average();
        var fit = Regression.FitCustom(houses, "mean", rows => rows.Average(row => y[row]), y.Select(value => value - mean));
        var test = fit.Cr3("year")["mean"];

        sales.Residuals.Average().Should().BeApproximately(0, 1e-3);
        result.ClusterEstimates.CurvatureBias.Should().BePositive();
        test.ShouldMatch(houses.Fit("log(price) ~ 1").Cr3("year")["(Intercept)"]);
        fit.Warnings.Should().BeEmpty();
    }
}
