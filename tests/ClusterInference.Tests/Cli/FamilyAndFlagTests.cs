using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.PrincipalComponents;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Tests.Estimation;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Cli;

/// <summary>--family on every command, and the flags that the tool puts in the library's messages.</summary>
public sealed class FamilyAndFlagTests : IDisposable
{
    private const string Counts = "./table.csv --formula count~x+w+offset(log(exposure)) --family poisson --coef x";

    private readonly Shell shell = new();
    private readonly Dataset data = FamilyTests.Table(1, 320);

    public FamilyAndFlagTests() => shell.Write("table.csv", data);

    public void Dispose() => shell.Dispose();

    [Fact]
    [Trait("Speed", "Slow")]
    public void Every_command_fits_the_family()
    {
        RegressionFit fit = Regression.Fit(data, "count ~ x + w + offset(log(exposure))", new() { Family = ModelFamily.Poisson });
        (string Command, string Flags, TestResult Expected)[] runs =
        [
            ("regress", "--cluster g", WaldTests.Infer(fit, "x", StandardErrors.Cr1("g"))),
            ("diagnose", "--cluster g", WaldTests.Infer(fit, "x", StandardErrors.Cr1("g"))),
            ("test", "--cluster half --method im", FewClusterTests.Infer(fit, "x", "half")),
            ("scpc", "--xy east,north", Scpc.Infer(fit, "x", Locations.Planar("east", "north")).Headline),
            (
                "scpc",
                "--xy east,north --average-correlation 0.1 --conditional no",
                Scpc.Infer(fit, "x", Locations.Planar("east", "north"), new() { AverageCorrelation = 0.1, Conditional = false }).Headline
            ),
            ("learn", "--xy east,north", LearnedClusters.Infer(fit, "x", Locations.Planar("east", "north")).Headline),
        ];
        foreach ((string command, string flags, TestResult expected) in runs)
        {
            JsonElement json = shell.Json($"{command} {Counts} {flags}");
            json.GetProperty("pValue").GetDouble().ShouldBeNear(expected.PValue, 1e-5);
            json.GetProperty("results")[0].GetProperty("estimator").GetString().Should().Be("Poisson");
            json.GetProperty("results")[0].GetProperty("logLikelihood").GetDouble().ShouldBeNear(fit.LogLikelihood.Value);
        }

        TestResult corrected = FewClusterTests.Infer(
            Regression.Fit(data, "coin ~ x", new() { Family = ModelFamily.Logit }),
            "x",
            "half",
            new() { CorrectCurvature = true }
        );
        shell
            .Json("test ./table.csv --formula coin~x --family logit --coef x --cluster half --method im --correct-curvature yes")
            .GetProperty("estimate")
            .GetDouble()
            .ShouldBeNear(corrected.Estimate);
        shell.Refuses($"internal-iv {Counts} --cluster g --exclusion strict", "Internal-instrument IV needs a least-squares fit*");
        shell.Refuses(
            "learn ./table.csv --formula y~x --coef x --xy east,north --correct-curvature no",
            "--correct-curvature has no effect*"
        );
    }

    [Theory]
    [InlineData("text")]
    [InlineData("csv")]
    [InlineData("json")]
    [InlineData("markdown")]
    public void A_warning_names_its_flag_in_every_format(string format) =>
        string.Concat(shell.Output($"regress ./table.csv --formula y~x --drop-singletons --format {format}").Where(char.IsLetter))
            .Should()
            .Contain("dropsingletonshadnoeffect")
            .And.NotContain("DropSingletonshad");
}
