using ClusterInference;

namespace Manual;

[Trait("Speed", "Slow")]
public class EfficientExamples
{
    [Fact]
    public void Narrower_than_the_default()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income");
        var result = fit.LearnedClusters("college", data.Geographic("lon", "lat"), LearnedClustersOptions.Efficient);
        double? plain = result.PlainEstimate;

        (result.Headline.ConfidenceSet.Upper - result.Headline.ConfidenceSet.Lower).Should().BeLessThan(0.8655 - 0.1734);
        plain.Should().BeInRange(0.1734, 0.8655);
    }
}
