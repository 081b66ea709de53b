using ClusterInference;

namespace Manual;

[Trait("Speed", "Slow")]
public class ScpcExamples
{
    [Fact]
    public void Principal_components()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income");
        var result = fit.Scpc("college", data.Geographic("lon", "lat"));

        result.Headline.Rejects.Should().BeTrue();
    }
}
