using System.Text.RegularExpressions;
using System.Xml.Linq;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Variance;
using Microsoft.DotNet.Interactive.Formatting;

namespace ClusterInference.Tests.Reports;

public class JournalTableTests
{
    private static readonly RegressionFit Pooled = TestData.Counties.Fit(TestData.CountyFormula),
        Within = TestData.Counties.Fit(TestData.CountyFormula + " | state");
    private static readonly JournalTable Two = new JournalTable("Turnout")
        .Add(Pooled.Cr1("state"), "Pooled")
        .Add(Within.Cr2("state"), "Within");
    private static readonly Dataset Panel = TestData.Case("panel.csv").WithPanel("state", "year");

    private static string[][] Cells(JournalTable table) =>
        [
            .. Parse
                .Xml(table.Render(ReportFormat.Html))
                .Descendants("tr")
                .Select(row => row.Elements().Select(cell => cell.Value).ToArray()),
        ];

    private static string[] Labels(JournalTable table) => [.. Cells(table).Select(row => row[0]).Where(label => label.Length > 0)];

    /// <summary>The figures are R's.</summary>
    [Fact]
    public void The_text_has_models_in_columns_and_notes_below() =>
        Two.Keep("college")
            .Rename("college", "College")
            .Rename("state", "State")
            .Stars()
            .AddRow("Own", true, 1234.5)
            .Statistics(TableRow.Effects, TableRow.Observations, TableRow.Clusters)
            .AddNote("Mine.")
            .ToString()
            .Should()
            .StartWith(
                """
                Turnout
                --------------------------------------
                                        turnout
                                  Pooled      Within
                                    (1)         (2)
                --------------------------------------
                College           0.692***    0.298***
                                 (0.085)     (0.094)
                --------------------------------------
                State effects       No          Yes
                Other controls      Yes         Yes
                Own                 Yes       1,234.5
                Observations       3,107       3,107
                Clusters            48          48
                --------------------------------------
                Notes: Mine. In parentheses: standard errors from CR1, clustered by State in (1); standard errors
                  from CR2, clustered by State in (2).
                """.ReplaceLineEndings("\n")
            );

    [Fact]
    public void Keep_drop_and_order_choose_the_rows()
    {
        JournalTable bare = Two.Statistics();
        Labels(bare).Should().Equal("college", "homeownership", "income", "Constant");
        Labels(bare.Keep("income", "co*")).Should().Equal("income", "college");
        Labels(bare.Drop("(Intercept)", "h*").Order("income")).Should().Equal("income", "college");
    }

    [Fact]
    public void Spellings_share_a_row_and_a_variables_label_reaches_its_terms()
    {
        JournalTable table = new JournalTable()
            .Add(Panel.Fit("y ~ lag(x) + x:w + C(post, ref = 1) + C(kind) | state[z]").Hc1())
            .Add(Panel.Fit("y ~ l(x, 1) + w:x + I(x^2) + diff(log(abs(x))) | kind").Hc1())
            .Rename("x", "Price")
            .Drop("kind")
            .Statistics(TableRow.Effects);
        Labels(table)
            .Should()
            .Equal(
                "Price (t − 1)",
                "post = 0",
                "Price × w",
                "Price²",
                "Δ log(abs(Price))",
                "state effects",
                "kind effects",
                "state slopes on z"
            );
        Cells(table)[^2].Should().Equal("kind effects", "Yes", "Yes");
    }

    [Fact]
    public void Effects_count_however_they_are_written_and_references_are_stated()
    {
        JournalTable table = new JournalTable()
            .Add(Panel.Fit("y ~ I(x - w):z + C(kind, ref = 'b') + C(reg):C(year) + C(state):z2").Hc1())
            .Add(Panel.Fit("y ~ I(x > 0) | kind + year^reg + state[z2]").Hc1())
            .Keep("I(*)", "I(*):z", "kind")
            .Rename("x", "Price")
            .Statistics(TableRow.Effects);
        Labels(table).Should().StartWith(["Price>0", "(Price-w) × z", "kind = a", "kind = c"]);
        Cells(table)[^4..]
            .Select(row => string.Join(' ', row))
            .Should()
            .Equal("reg × year effects Yes Yes", "kind effects Yes Yes", "state effects No Yes", "state slopes on z2 Yes Yes");
        Regex.Replace(table.ToString(), @"\s+", " ").Should().Contain("(1): Reference: kind = b.");
    }

    [Fact]
    public void Each_kind_of_inference_has_its_own_bracket()
    {
        (TestResult wild, TestResult im) = (
            Pooled.WildBootstrap("college", "state"),
            Pooled.Crs("college", Partition.FromLabels(Pooled.Data.With("band", "floor(lon / 8)")["band"].ToText()))
        );
        JournalTable table = new JournalTable()
            .Add(Pooled.Cr1("state"))
            .Below(Pooled.Cr3("state"))
            .Below(wild)
            .Below(im, Shown.PValue)
            .Keep("college")
            .Statistics();
        Cells(table)[2..]
            .Select(row => row[1])
            .Should()
            .Equal("0.692", "(0.085)", "{0.092}", $"[{wild.ConfidenceSet.Lower:F3}, {wild.ConfidenceSet.Upper:F3}]", $"⟨{im.PValue:F3}⟩");
        Regex
            .Replace(table.ToString(), @"\s+", " ")
            .Should()
            .ContainAll("In braces: standard errors from CR3", $"own estimate: for college, {im.Estimate:F3} in (1)");
        table.Render(ReportFormat.Latex).Should().ContainAll(@"$\{0.092\}$", @"\langle");
        Parse.Json(table.Render(ReportFormat.Json)).List("results").Should().HaveCount(4);
    }

    [Theory]
    [InlineData(1, "0.692", "(0.085)")]
    [InlineData(1e-3, "0.000692", "(0.000085)")]
    [InlineData(1e5, "69,200", "(8,515)")]
    [InlineData(1e-12, "6.920e−13", "(8.515e−14)")]
    public void Digits_follow_the_standard_error(double scale, string estimate, string error)
    {
        JournalTable table = new JournalTable().Add(
            TestData.Counties.Set("turnout", row => scale * row("turnout")).Fit(TestData.CountyFormula).Cr1("state")
        );
        (Cells(table)[2][1], Cells(table)[3][1]).Should().Be((estimate, error));
        Cells(table.Digits(2))[3][1].Should().NotBe("(0.00)");
    }

    [Fact]
    public void Instruments_bring_their_rows_and_warnings_stand_below()
    {
        RegressionFit strong = TestData.Counties.Fit("turnout ~ homeownership | college ~ income + lat");
        JournalTable table = new JournalTable().Add(strong.Cr1("state")).Add(Panel.Fit("y ~ x | state | e ~ z3").TwoWay("state", "year"));
        Cells(table)[^1].Should().Equal("First-stage F", "114.2", "4.9");
        Cells(table.Statistics(TableRow.Overidentification))[^1].Should().Equal("Overidentification p-value", "<0.001", "");
        table.ToString().Split("-\n")[^1].Should().Contain("Warning: (2): The instrument is weak");
        table.HideWarnings(WarningKind.WeakIdentification).HideNotes().ToString().Should().NotContainAny("weak", "Notes");
    }

    [Fact]
    public void Slips_are_refused()
    {
        Expect.Refused(() => Two.Keep("colege").ToString(), "'colege' matches no coefficient*");
        Expect.Refused(() => Two.Rename("colege", "x").ToString(), "'colege' is to be renamed*");
        Expect.Refused(() => Two.Drop("*").ToString(), "*no coefficient to show*");
        Expect.Refused(() => Two.AddRow("Own", 1).ToString(), "*1 cells*2 columns*");
        Expect.Refused(() => Two.Below(Pooled.WildBootstrap("college", "state")), "*right after its own model*");
        Expect.Refused(() => Two.Below(Within.WildBootstrap("college", "state"), Shown.StandardError), "*would mislead*");
        Expect.Refused(() => Two.Below(Within.Hc1().Test("college - income")), "*AddEstimate first*");
        Expect.Refused(() => Two.AddEstimate("Gap", Within.Hc1().Test("college - income")), "*tested with HC1*");
        Expect.Refused(() => Two.AddEstimate("Gap", Within.Cr2("state").Test("college", new() { NullValue = 1 })), "*another null value*");
        Expect.Refused(() => Two.Below(TestData.Counties.With("turnout", "lat").Fit(Within.Formula).Hc1()), "*from another fit*");
        Expect.Refused(() => new JournalTable().Render(ReportFormat.Text), "*no model yet*");
        Expect.Refused(() => new JournalTable(label: "}\\input{x"), "*could break LaTeX*");
    }

    [Fact]
    public void The_callers_text_stays_text()
    {
        const string Text = "<b>&|%\\x{";
        JournalTable table = new JournalTable(Text)
            .Add(Pooled.Hc1(), Text)
            .Rename("college", Text)
            .Rename("turnout", Text)
            .AddRow(Text, Text)
            .AddNote(Text);
        Regex.Count(Parse.Xml(table.Render(ReportFormat.Html)).Value, Regex.Escape(Text)).Should().Be(8);
        Regex
            .Count(table.Render(ReportFormat.Latex), Regex.Escape(@"\textless{}b\textgreater{}\&\textbar{}\%\textbackslash{}x\{"))
            .Should()
            .Be(7);
        Regex.Count(table.Render(ReportFormat.Markdown), Regex.Escape(@"&lt;b&gt;&amp;\|%\\x{")).Should().Be(7);
        Parse.Xml(table.PlotCoefficients("college").Svg).Texts("x-value").Should().Equal(Text);
    }

    [Fact]
    public void Saving_takes_the_format_from_the_name_and_leaves_nothing_behind_when_it_fails()
    {
        using var shell = new Cli.Shell();
        Two.Save(shell.PathOf("table.tex"));
        File.ReadAllText(shell.PathOf("table.tex")).Should().Be(Two.Render(ReportFormat.Latex));
        Directory.CreateDirectory(shell.PathOf("folder.md"));
        foreach (string name in new[] { "table.pdf", "absent/table.tex", "folder.md" })
            Assert.Throws<InvalidInputException>(() => Two.Save(shell.PathOf(name)));
        Directory.GetFiles(shell.Folder).Should().ContainSingle();
    }

    [Fact]
    public void An_event_study_is_drawn_at_its_periods_with_its_reference()
    {
        CoefficientTable tests = Panel.Fit("y ~ x + C(rel, ref = -1) | state + year").Cr1("state");
        XElement svg = Parse.Xml(tests.PlotCoefficients("C(rel)").Svg);
        svg.ShouldShow("estimate", 'x', [-4, -3, -2, 0, 1, 2, 3]);
        svg.ShouldShow("estimate", 'y', tests.Fit.Coefficients.Skip(1));
        svg.ShouldShow("reference", 'x', [-1]);
        svg.ShouldShow("piece", 'y', tests.Tests.Skip(1).SelectMany(test => test.ConfidenceSet.Ends()));
    }

    [Fact]
    public void A_notebook_shows_tables_and_plots()
    {
        static string Shown(object value) => value.ToDisplayString(Formatter.GetPreferredMimeTypesFor(value.GetType()).First());
        Dataset small = Synthetic.Table(1, 150);
        Shown(Two).Should().StartWith("<div class=\"journal\">");
        Shown(Pooled.Cr1("state")).Should().ContainAll("<table>", "0.6920");
        Shown(small.Fit("y ~ x").LearnedClusters("x", small.Planar("east", "north"))).Should().ContainAll("<table>", "<svg");
        Shown(Two.PlotCoefficients("college")).Should().StartWith("<svg");
        Shown(TestData.Counties).Should().ContainAll("3,107 rows", "01001");
        Shown(small.Fit("y ~ I(x < 0)")).Should().StartWith("<pre>").And.Contain("x&lt;0");
    }
}
