using System.Xml.Linq;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Reports;

public class EscapingTests
{
    [Theory]
    [InlineData("<script>", "<script>", "&lt;script&gt;", @"\textless{}script\textgreater{}")]
    [InlineData("a_b & 5%", "a_b & 5%", @"a\_b &amp; 5%", @"a\_b \& 5\%")]
    [InlineData("x|y", "x|y", @"x\|y", @"x\textbar{}y")]
    [InlineData("=1+1", "'=1+1", "=1+1", "=1+1")]
    [InlineData("@a", "'@a", @"\@a", "@a")]
    [InlineData("-1+a", "'-1+a", "-1+a", "-1+a")]
    [InlineData("[a](b)", "[a](b)", @"\[a\](b)", "{[}a{]}(b)")]
    [InlineData("\"a\",\\b{}", "\"a\",\\b{}", "\"a\",\\\\b{}", @"\texttt{\char34}a\texttt{\char34},\textbackslash{}b\{\}")]
    [InlineData("é β 北", "é β 北", "é β 北", @"é $\beta$ \ifdefined\Umathcode 北\else{[U+5317]}\fi{}")]
    public void A_name_stays_text_in_every_format(string name, string csv, string markdown, string latex)
    {
        Report report = Named(name);
        Parse
            .Json(report.Render(ReportFormat.Json))
            .List("results")[1]
            .List("clusters")
            .Select(cluster => cluster.Text("cluster"))
            .Should()
            .Contain(name);
        Parse.Csv(report.Render(ReportFormat.Csv)).Select(row => row["cluster"]).Should().Contain(csv);
        report.Render(ReportFormat.Text).Should().Contain($"\n{name}  ");
        report.Render(ReportFormat.Markdown).Should().Contain($"\n| {markdown} | ").And.NotContain("<script");
        report.Render(ReportFormat.Latex).Should().Contain($"\n{latex} & ").And.Contain($@"\caption{{{latex}}}");

        XElement page = Parse.Xml(report.Render(ReportFormat.Html));
        page.Descendants("td").Select(cell => cell.Value).Should().Contain(name);
        page.Texts("x-value").Should().Contain(name);
        page.Descendants().Should().NotContain(element => element.Name.LocalName == "script");
    }

    [Theory]
    [MemberData(nameof(ReportTests.Formats), MemberType = typeof(ReportTests))]
    [Trait("Speed", "Slow")]
    public void Control_characters_and_broken_unicode_never_reach_the_output(ReportFormat format)
    {
        string text = Named("a\u001b[2J\r\n\t\0\u0085\uffff\ud800z").Render(format);
        text.Where(c => (char.IsControl(c) && c != '\n') || char.IsSurrogate(c) || c == '\uffff').Should().BeEmpty();
        text.Count(c => c == '\n').Should().Be(Named("a[2J       yz").Render(format).Count(c => c == '\n'));
    }

    [Fact]
    public void A_negative_id_is_no_formula() =>
        Parse.Csv(Named("-7").Render(ReportFormat.Csv)).Select(row => row["cluster"]).Should().Contain("-7");

    [Theory]
    [InlineData("- a", @"\- a")]
    [InlineData("1. a", @"1\. a")]
    [InlineData("# a", @"\# a")]
    public void A_note_cannot_start_a_markdown_block(string note, string escaped) =>
        new Report().Add(Analyses.Wald).AddNote(note).Render(ReportFormat.Markdown).Should().Contain($"\n{escaped}\n");

    /// <summary>The name is the title, a label, a note, a regressor and a cluster's id.</summary>
    private static Report Named(string name)
    {
        Dataset data = Analyses.Data.With(
            Column.Numbers(name, Analyses.Data["x"].ToNumbers()),
            Column.Text("id", Analyses.Data["b"].ToText().Select(id => id == "0" ? name : id))
        );
        RegressionFit fit = Regression.Fit(data, $"y ~ `{name}`");
        return new Report(name)
            .Add(WaldTests.Table(fit, StandardErrors.Cr1("id")), name)
            .Add(FewClusterTests.EstimateByCluster(fit, fit.CoefficientNames[1], "id"), fit)
            .AddNote(name);
    }
}
