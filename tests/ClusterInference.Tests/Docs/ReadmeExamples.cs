using ClusterInference;
using ClusterInference.IO;

namespace Manual;

[Trait("Speed", "Slow")]
public class ReadmeExamples
{
    [Fact]
    public void The_first_example()
    {
        var data = DataFile.Read("us_counties_1980.csv");
        var fit = data.Fit("turnout ~ college + homeownership + income");
        var result = fit.LearnedClusters("college", data.Geographic("lon", "lat"));
        Console.WriteLine(result);
        double p = result.Headline.PValue;

        fit["college"].ShouldBeNear(0.6920047012);
        p.Should().BeLessThan(0.05);
        File.ReadAllText(Path.Combine(TestData.Root, "README.md")).Should().Contain($"```text\n{result}\n```");
        result.Warnings.Should().BeEmpty();
    }
}
