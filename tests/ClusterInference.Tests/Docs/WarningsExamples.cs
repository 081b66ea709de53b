using ClusterInference;
using ClusterInference.Results;

namespace Manual;

public class WarningsExamples
{
    [Fact]
    public void Testing_for_a_warning()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income");
        var test = fit.Cr1("state")["college"];
        bool fewTreated = test.Warnings.Any(warning => warning.Kind == WarningKind.DominantCluster);

        fewTreated.Should().BeFalse();
    }
}
