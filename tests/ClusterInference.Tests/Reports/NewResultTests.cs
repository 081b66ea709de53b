using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Results.Figures;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Reports;

/// <summary>A method that exists only in this file gets every format and a journal column from its description.</summary>
public class NewResultTests
{
    private static readonly RegressionFit Fit = Synthetic.Table(1).Fit("y ~ x + w");
    private static readonly PaddedResult Result = new(Fit, "x", "g", padding: 1.5);

    [Theory]
    [InlineData(ReportFormat.Text)]
    [InlineData(ReportFormat.Markdown)]
    [InlineData(ReportFormat.Latex)]
    [InlineData(ReportFormat.Html)]
    public void Its_tests_facts_tables_and_warnings_are_printed(ReportFormat format) =>
        Result
            .ToReport()
            .Render(format)
            .Should()
            .ContainAll(
                "Padded",
                Format.Number(Result.Headline.StandardError),
                "The error is padded by half.",
                "Unpadded",
                "Padding is a guess."
            );

    [Fact]
    public void It_has_its_own_text_keys_rows_and_figure()
    {
        Result
            .ToString()
            .Should()
            .StartWith("A padded test\nOLS: y ~ x + w\nObservations: 120\nNull hypothesis: x = 0")
            .And.Contain("Unpadded");
        JsonElement json = JsonDocument.Parse(Result.ToReport().Render(ReportFormat.Json)).RootElement;
        json.Number("standardError").ShouldBeNear(1.5 * Fit.Cr1("g")["x"].StandardError.Value);
        (json.List("results")[0].Text("kind"), json.List("results")[0].Number("padding")).Should().Be(("padded", 1.5));
        Result.ToReport().Render(ReportFormat.Csv).Should().Contain(",padded,Padded,x,");
        Result.ToReport().Render(ReportFormat.Html).Should().Contain("Each cluster on its own.");
        NotebookView.Html(Result).Should().Contain("<svg");
    }

    [Fact]
    public void It_is_a_column_of_a_journal_table()
    {
        JournalTable table = new JournalTable().Add(Fit.Cr1("g")).Add(Result).Rename("g", "Region");
        string text = string.Join(' ', table.ToString().Split((char[])null, StringSplitOptions.RemoveEmptyEntries));
        text.Should().ContainAll("95% confidence sets from Padded, clustered by Region in (2)", "(2): Padding is a guess.");
        table.Render(ReportFormat.Json).Should().Contain("\"padding\": 1.5");
    }

    private sealed class PaddedResult : IInferenceResult, IDescribed
    {
        public PaddedResult(RegressionFit fit, string coefficient, Grouping clusters, double padding)
        {
            (Target target, Partition partition) = (Target.Of(fit, coefficient), clusters.Clusters(fit.Sample));
            (Padding, Unpadded) = (padding, fit.Cr1(clusters)[coefficient].StandardError.Value);
            ByCluster = fit.EstimateByCluster(coefficient, clusters).Estimates;
            TestResult test = StudentTest.Run(
                "Padded",
                target.Name,
                target.Estimate,
                padding * Unpadded,
                partition.ClusterCount - 1,
                new()
            );
            Headline = ModelChecks.Clustered(fit, partition).Finish(test.Warn(WarningKind.MayOverReject, $"Padding is a guess."), target);
        }

        public double Padding { get; }

        public double Unpadded { get; }

        public IReadOnlyList<double?> ByCluster { get; }

        public TestResult Headline { get; }

        public IReadOnlyList<TestResult> Tests => [Headline];

        public IReadOnlyList<InferenceWarning> Warnings => Headline.Warnings;

        public Description Describe() => new PaddedDescription(this);

        public override string ToString() => Describe().ToString();
    }

    private sealed class PaddedDescription(PaddedResult result) : TestsDescription(result)
    {
        public override string Kind => "padded";

        public override string Title => "A padded test";

        public override IEnumerable<string> Facts => ["The error is padded by half."];

        public override IEnumerable<Section> Sections =>
            [
                new(
                    ["Before the padding"],
                    new Table(
                        ["Unpadded"],
                        [
                            [Cell.Number(result.Unpadded)],
                        ]
                    ),
                    []
                ),
            ];

        public override IEnumerable<Figure> Figures =>
            [
                new EstimatesFigure("x", [.. result.ByCluster.Select((_, at) => $"{at}")], result.ByCluster, Headline)
                {
                    Caption = "Each cluster on its own.",
                },
            ];

        public override Fields Details() => base.Details().With(new() { ["padding"] = result.Padding });
    }
}
