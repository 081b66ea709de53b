using ClusterInference;

namespace Manual;

public class ScoreSubsamplingExamples
{
    [Fact]
    public void Subsampling_and_the_bootstraps()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income");
        var diagnostics = fit.Diagnostics("college", "state");
        Console.WriteLine(diagnostics.Explanation);

        var subsampled = fit.ScoreSubsampling("college", "state");
        var wild = fit.WildBootstrap("college", "state", new() { Draws = 99_999 });
        var pairs = fit.PairsBootstrap("college - homeownership", "state");

        diagnostics.Cr3.StandardError.ShouldBeNear(0.092022592186);
        subsampled.Headline.StandardError.ShouldBeNear(0.084222141006);
        wild.StandardError.ShouldBeNear(0.085154539563);
        pairs.Estimate.ShouldBeNear(fit["college"] - fit["homeownership"]);
    }
}
