using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using static ClusterInference.Tests.Reports.Analyses;

namespace ClusterInference.Tests.Reports;

public class ReportTests
{
    public static TheoryData<ReportFormat> Formats => [.. Enum.GetValues<ReportFormat>()];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_kind_of_result_keeps_its_sample_hypothesis_and_warnings(ReportFormat format)
    {
        foreach ((string kind, Report report) in Analyses.Reports)
        {
            string text = Regex.Replace(report.Render(format), @"\s+", " ");
            text.Should().Contain("159", kind).And.Contain(Fit.Warnings[0].Message[..25], kind).And.NotContain("NaN");
            if (kind is not ("diagnostics" or "clusterEstimates"))
                text.Should()
                    .MatchRegex(
                        format is ReportFormat.Csv or ReportFormat.Json ? "twoSided|[xz] = 0" : "Null hypothesis: [a-z ]+ = 0",
                        kind
                    );
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void The_culture_changes_nothing(ReportFormat format)
    {
        string[] Render(CultureInfo culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            try
            {
                CultureInfo.CurrentCulture = culture;
                return [.. Analyses.Reports.Values.Select(report => report.Render(format))];
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        var odd = new CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
                PositiveInfinitySymbol = "∞",
            },
        };
        Render(odd).Should().Equal(Render(CultureInfo.InvariantCulture));
    }

    [Fact]
    public void Json_leads_with_the_headline_and_holds_every_test_exactly()
    {
        JsonElement json = Parse.Json(new Report().Add(Learned).Render(ReportFormat.Json)),
            result = json.List("results")[0];
        json.ShouldDescribe(Learned.Headline);
        foreach ((JsonElement written, TestResult test) in result.List("tests").Should().HaveCount(3).And.Subject.Zip(Learned.Tests))
            written.ShouldDescribe(test);
        result
            .List("clusterOfRow")
            .Select(cluster => cluster.Number())
            .Should()
            .Equal(Learned.Partition.Assignments.Select(code => (double?)code + 1).Prepend(null));
        result.List("candidates").Count(candidate => candidate.GetProperty("chosen").GetBoolean()).Should().Be(3);
    }

    [Fact]
    public void Every_json_key_and_kind_is_documented()
    {
        static IEnumerable<string> Keys(JsonElement value) =>
            value.ValueKind switch
            {
                JsonValueKind.Object => value.EnumerateObject().SelectMany(property => Keys(property.Value).Append(property.Name)),
                JsonValueKind.Array => value.EnumerateArray().SelectMany(Keys),
                _ => [],
            };
        string manual = File.ReadAllText(Path.Combine(TestData.Root, "docs", "reports.md"));
        foreach ((string kind, Report report) in Analyses.Reports)
        {
            JsonElement json = Parse.Json(report.Render(ReportFormat.Json));
            json.List("results")[0].Text("kind").Should().Be(kind);
            manual.Should().ContainAll(Keys(json).Append(kind).Distinct().Select(key => $"`{key}`"));
        }

        manual.Should().Contain(new Report().Add(Wald).Render(ReportFormat.Csv).Split('\n')[0]);
    }

    [Fact]
    public void Json_has_null_for_numbers_that_are_not_finite()
    {
        JsonElement json = Parse.Json(
            new Report().Add(Wald with { Estimate = double.NaN, Statistic = double.NegativeInfinity }).Render(ReportFormat.Json)
        );
        json.Number("estimate").Should().BeNull();
        json.Number("statistic").Should().BeNull();
    }

    [Fact]
    public void Csv_has_full_precision_and_gives_ends_only_for_a_set_in_one_piece()
    {
        Report report = new Report()
            .Add(Wald)
            .Add(Wald with { ConfidenceSet = Split })
            .Add(Wald with { ConfidenceSet = ConfidenceSet.Empty })
            .Add(Wald with { ConfidenceSet = ConfidenceSet.WholeLine });
        Dictionary<string, string>[] rows = Parse.Csv(report.Render(ReportFormat.Csv));
        Wald.Estimate.Should().BeNegative();
        new[] { "estimate", "standardError", "pValue", "confidenceLow", "confidenceHigh" }
            .Select(key => Parse.Number(rows[0][key]))
            .Should()
            .Equal(Wald.Estimate, Wald.StandardError.Value, Wald.PValue, Wald.ConfidenceSet.Lower, Wald.ConfidenceSet.Upper);
        rows[1..]
            .Select(row => (row["confidenceLow"], row["confidenceSet"]))
            .Should()
            .Equal(("", "(-Infinity, -0.5] U [2, Infinity)"), ("", "empty"), ("-Infinity", "(-Infinity, Infinity)"));
    }

    [Theory]
    [InlineData(ReportFormat.Text, "(-inf, -0.5000] U [2.000, inf)")]
    [InlineData(ReportFormat.Markdown, "| (-inf, -0.5000] U [2.000, inf) |")]
    [InlineData(ReportFormat.Latex, @"$(-\infty, -0.5000] \cup [2.000, \infty)$")]
    [InlineData(ReportFormat.Html, "<td>(−∞, −0.5000] ∪ [2.000, ∞)</td>")]
    public void Split_and_empty_sets_are_printed_as_such(ReportFormat format, string split) =>
        new Report()
            .Add(Wald with { ConfidenceSet = Split })
            .Add(Wald with { ConfidenceSet = ConfidenceSet.Empty })
            .Render(format)
            .Should()
            .ContainAll(split, "empty");

    [Fact]
    public void Latex_typesets_exponents_and_thousands() =>
        new Report()
            .Add(Wald with { Estimate = -1.5e-7, StandardError = 2e10, ClusterCount = 1200 })
            .Render(ReportFormat.Latex)
            .Should()
            .Contain(@"$1{,}200$ & $-1.500\times10^{-7}$ & $2.000\times10^{10}$");

    [Fact]
    public void Hypotheses_and_samples_that_differ_are_given_for_each_row()
    {
        RegressionFit whole = Regression.Fit(Analyses.Data, "y ~ x");
        TestResult other = WaldTests.Infer(
            whole,
            "x",
            StandardErrors.Hc1,
            new()
            {
                NullValue = -1,
                Alpha = 0.1,
                Alternative = Alternative.Greater,
            }
        );
        string text = new Report().Add(Wald, fit: Fit).Add(other, "Short", whole).Render(ReportFormat.Markdown);
        text.Should()
            .ContainAll(
                "| (1) | CR1 | w = 0 | both sides | 5% | 159 | 16 |",
                "| Short | HC1 | x = -1 | greater values | 10% | 160 |  |",
                "| Confidence set |",
                "Short: OLS: y \\~ x\n",
                "(1): Observations: 159 (1 dropped)",
                "**Warning:** (1): "
            );
    }

    [Fact]
    public void Coefficient_tables_stand_side_by_side_with_gaps_for_absent_regressors()
    {
        CoefficientTable first = WaldTests.Table(Fit, StandardErrors.Hc1),
            second = WaldTests.Table(Instrumented, StandardErrors.Cr1("g"));
        new Report()
            .Add(first)
            .Add(second)
            .Render(ReportFormat.Markdown)
            .Should()
            .ContainAll(
                $"| x | {Format.Number(first["x"].Estimate)} | {Format.Number(second["x"].Estimate)} |\n|  | ({Format.Number(first["x"].StandardError)}) | ({Format.Number(second["x"].StandardError)}) |",
                $"| endog |  | {Format.Number(second["endog"].Estimate)} |",
                "| Clusters |  | 16 |",
                "(2): Standard errors: CR1, clustered by g"
            );
    }

    [Fact]
    public void A_sweep_says_where_nothing_is_identified_and_where_each_warning_arises()
    {
        new Report().Add(Sweep).ToString().Should().MatchRegex(@"\n +20 +not identified").And.MatchRegex(@"Warning: At reach \d");
        JsonElement[] points = Parse.Json(new Report().Add(Sweep).Render(ReportFormat.Json)).List("results")[0].List("points");
        points[1].GetProperty("test").ShouldDescribe(Sweep.Points[1].Result.Headline);
        points[3].GetProperty("test").ValueKind.Should().Be(JsonValueKind.Null);
    }

    [Fact]
    public void The_page_is_self_contained_and_leaves_out_a_map_that_cannot_be_drawn()
    {
        static string[] Figures(XElement page) =>
            [.. page.Descendants().Where(element => element.Name.LocalName == "svg").Select(svg => svg.Elements().First().Value)];
        XElement page = Parse.Xml(new Report().Add(Learned).Render(ReportFormat.Html));
        Figures(page).Should().HaveCount(5).And.ContainMatch("Map of 159 places*");
        page.Descendants().Select(element => element.Name.LocalName).Should().NotContain(["script", "link", "img", "image"]);
        page.Descendants().Attributes().Select(attribute => attribute.Name.LocalName).Should().NotContain(["src", "href"]);

        LearnedClustersResult line = LearnedClusters.Infer(Fit, "x", Locations.Planar("east"), Quick);
        Figures(Parse.Xml(new Report().Add(line).Render(ReportFormat.Html))).Should().HaveCount(4).And.NotContainMatch("Map*");
        Expect.Refused(() => Plots.ClusterMap(line), "*two coordinates*east*");
    }

    [Fact]
    public void A_warning_about_another_test_names_it_and_stays_out_of_the_headline()
    {
        TestResult other = (Wald with { Method = "Other" }).Warn(new InferenceWarning(WarningKind.FewClusters, "Too few."));
        Report report = new Report().Add(new OwnResult(Wald, [Wald, other], [new(WarningKind.Approximate, "Roughly.")]));
        report.ToString().Should().ContainAll("Warning: For Other: Too few.", "Warning: Roughly.");
        JsonElement json = Parse.Json(report.Render(ReportFormat.Json));
        json.List("warnings").Select(warning => warning.Text("kind")).Should().Equal("rowsDropped", "approximate");
        json.List("results")[0].List("warnings").Should().HaveCount(3);
    }

    [Fact]
    public void Mistakes_are_refused()
    {
        var report = new Report();
        report.Add(Wald);
        Expect.Refused(() => report.Render(ReportFormat.Text), "*no result*");
        Expect.Refused(() => report.Add(Wald).Render((ReportFormat)99), "*format is 99*");
        Expect.Refused(() => report.Add(Wald, fit: Regression.Fit(Analyses.Data, "y ~ w")), "*159 rows and the fit 160*");
        Expect.Refused(() => report.Add(Learned, fit: Instrumented), "*its own fit*");
    }

    private sealed record OwnResult(TestResult Headline, IReadOnlyList<TestResult> Tests, IReadOnlyList<InferenceWarning> Warnings)
        : IInferenceResult;
}
