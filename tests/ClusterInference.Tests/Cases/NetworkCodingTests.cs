using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;

namespace ClusterInference.Tests.Cases;

/// <summary>An internal instrument says when the regressor's coding matters, and which links of a network it used.</summary>
public sealed class NetworkCodingTests : IDisposable
{
    private static readonly string Edges = TestData.CasePath("net_edges.csv");
    private static readonly Exclusion Weak = Exclusion.WeakExogeneity("t");
    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("x", 0.127, "*'x'*reversed*0.07356*0.1119*0.07339 and 0.1271*--center-level yes*")]
    [InlineData("notx", 0.112, "*'notx'*reversed*-0.07339*0.1271*-0.07356 and 0.1119*--center-level yes*")]
    public void A_dummy_whose_reversal_moves_the_error_warns(string regressor, double error, string message)
    {
        JsonElement json = shell.Json($"{Command(regressor, Edges)} --drop-links");
        json.Number("standardError").ShouldBeNear(error, 2e-3);
        json.List("warnings").Should().ContainSingle(IsAboutCoding()).Which.Text("message").Should().Match(message);
    }

    [Theory]
    [InlineData("--center-level yes")]
    [InlineData("--center-level yes --model design")]
    [InlineData("--model doubly-robust")]
    public void The_remedy_gives_one_answer(string flags)
    {
        JsonElement first = shell.Json($"{Command("x", Edges)} --drop-links {flags}"),
            second = shell.Json($"{Command("notx", Edges)} --drop-links {flags}");
        second.Number("estimate").ShouldBeNear(-first.Number("estimate"));
        second.Number("standardError").ShouldBeNear(first.Number("standardError"));
        first.List("warnings").Concat(second.List("warnings")).Should().NotContain(IsAboutCoding());
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome, true, "id + t", null)]
    [InlineData(InternalIvModel.Outcome, true, "id", "weight")]
    [InlineData(InternalIvModel.Design, true, "id", null)]
    [InlineData(InternalIvModel.DoublyRobust, false, "t", null)]
    [Trait("Speed", "Slow")]
    public void It_warns_exactly_when_a_recoded_fit_differs(InternalIvModel model, bool centerVariance, string effects, string? weights)
    {
        (string AsCoded, string[] Others)[] codings =
        [
            ("x", []),
            ("x + 0.5", []),
            ("x + 30", []),
            ("x > 0", ["r - 1"]),
            ("x > 1.5", ["r - 1"]),
            ("1 + (x > -1) + (x > 0) + (x > 1)", ["r - 5"]),
            ("1 / (1 + exp(2 - x))", ["r - 1"]),
        ];
        HashSet<bool> outcomes = [];
        foreach ((int seed, (string asCoded, string[] others)) in codings.Index())
        {
            Dataset data = Synthetic.DynamicPanel(seed, 60, 5).With("r", asCoded);
            TestResult Run(Dataset table) =>
                table
                    .Fit($"y ~ r + w | {effects}", weights)
                    .InternalIv("r", "id", Weak, new() { Model = model, CenterVariance = centerVariance })
                    .Headline;
            double mean = data.Fit("r ~ 1", weights)["(Intercept)"];
            TestResult found = Run(data);
            double error = found.StandardError.Value;
            bool moves = others
                .Select(other => Run(data.With("r", other)))
                .Append(Run(data.Set("r", row => row("r") - mean)))
                .Any(other =>
                    Math.Abs(other.Estimate - found.Estimate) >= Math.Max(Math.Abs(found.Estimate), error) / 10
                    || Math.Abs(other.StandardError.Value - error) >= Math.Min(other.StandardError.Value, error) / 10
                );
            found.Warnings.Any(warning => warning.Kind == WarningKind.DependsOnCoding).Should().Be(moves, asCoded);
            outcomes.Add(moves);
        }

        outcomes.Should().HaveCount(2);
    }

    [Fact]
    public void A_model_without_a_constant_keeps_its_zero_and_a_sweep_warns_once()
    {
        Dataset data = Synthetic.DynamicPanel(1, 60, 5).With("x", "x + 30");
        data.Fit("y ~ 0 + x + w").InternalIv("x", "id", Weak).ShouldNotWarn(WarningKind.DependsOnCoding);
        InternalIvSweep sweep = data.Fit("y ~ x + w | id")
            .InternalIvSweep("x", "id", [0, 1, 2, 3], reach => Exclusion.Feedback("t", reach));
        sweep.Warnings.Should().ContainSingle(warning => warning.Kind == WarningKind.DependsOnCoding);
        new Report("Sweep").Add(sweep).ToString().Should().Contain("At reach 1, 2, 3, with the figures of the first: The result depends");
    }

    [Fact]
    public void The_header_counts_the_links_used()
    {
        string command = $"{Command("x", Edges)} --drop-links";
        shell.Output(command).Should().Contain("along 428 links between id (856 open pairs)");
        shell.Json(command).List("results")[0].Text("exclusion").Should().Contain("along 428 links");

        // Of these, only the first joins two fitted rows of one cluster.
        Exclusion network = Exclusion.Network("id", [("1", "3"), ("1", "2"), ("3", "3"), ("3", "300"), ("3", null)], false, true);
        TestData
            .Case("net.csv")
            .With("y", "ifelse(id == 2, NA, y)")
            .Fit("y ~ x | g")
            .InternalIv("x", "g", Exclusion.Strict.Or(network))
            .ToString()
            .Should()
            .Contain("strict exogeneity, or spillovers along 1 links");
    }

    [Fact]
    public void Blank_ids_are_dropped_with_the_other_unusable_links()
    {
        shell.Write("blanks.csv", [.. File.ReadAllLines(Edges), "7,", ",8", "9, ", "10,\"\""]);
        string command = Command("x", "./blanks.csv");
        shell.Refuses(command, "*Links with a blank id: 4 (first '7' to '')*--drop-links*");
        shell.Output($"{command} --drop-links").Should().Contain("along 428 links");
        JsonElement json = shell.Json($"{command} --drop-links");
        json.Number("pValue").Should().Be(shell.Json($"{Command("x", Edges)} --drop-links").Number("pValue"));
        json.List("warnings").Should().Contain(warning => warning.Text("message").Contains("Links with a blank id: 4"));
        shell.Refuses(command.Replace("network --id id --edges", "pairs --pairs"), "*holds a blank, which is not a row number*");

        Expect.Refused(() => DataFile.ReadEdges(shell.PathOf("blanks.csv")), "*line 530*set KeepBlankIds*");
        DataFile.ReadEdges(shell.PathOf("blanks.csv"), new() { KeepBlankIds = true }).Should().EndWith([("9", ""), ("10", "")]);
    }

    private static System.Linq.Expressions.Expression<Func<JsonElement, bool>> IsAboutCoding() =>
        warning => warning.Text("kind") == "dependsOnCoding";

    private static string Command(string regressor, string edges) =>
        $"internal-iv \"{TestData.CasePath("net.csv")}\" --formula y~{regressor}|g --coef {regressor} --cluster g "
        + $"--exclusion network --id id --edges \"{edges}\"";
}
