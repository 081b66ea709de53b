using ClusterInference;
using ClusterInference.Reports;

namespace Manual;

[Trait("Speed", "Slow")]
public class ReportsExamples
{
    [Fact]
    public void Tables_a_map_and_a_page()
    {
        var data = TestData.Counties;
        using var shell = new ClusterInference.Tests.Cli.Shell();
        string folder = shell.Folder;

        var fit = data.Fit("turnout ~ college + homeownership + income");
        var report = new Report("Turnout and education")
            .Add(fit.Cr2("state")["college"], fit: fit)
            .Add(fit.WildBootstrap("college", "state"), fit: fit)
            .AddNote("Clustered by state.");
        string latex = report.Render(ReportFormat.Latex);

        var pooled = data.Fit("turnout ~ college + homeownership + income");
        var within = data.Fit("turnout ~ college + homeownership + income | state");
        string markdown = new Report()
            .Add(pooled.Cr1("state"), "Pooled")
            .Add(within.Cr1("state"), "Within states")
            .Render(ReportFormat.Markdown);

        var result = fit.LearnedClusters("college", data.Geographic("lon", "lat"));
        result.PlotClusterMap().Save(Path.Combine(folder, "map.svg"));
        result.ToReport().Save(Path.Combine(folder, "report.html"));
        string correlogram = result.PlotCorrelogram().Svg;

        latex
            .Should()
            .ContainAll(@"\caption{Turnout and education}", "CR2 & $48$ & $0.6920$ & $0.08838$", "Wild bootstrap & $48$", @"\bottomrule");
        markdown.Should().ContainAll("| Coefficient | Pooled | Within states |", "| college | 0.6920 | 0.2977 |\n|  | (0.08515) |");
        string map = File.ReadAllText(Path.Combine(folder, "map.svg")),
            page = File.ReadAllText(Path.Combine(folder, "report.html"));
        ClusterInference
            .Tests.Reports.Parse.Points(ClusterInference.Tests.Reports.Parse.Xml(map), "places")
            .Length.Should()
            .BeInRange(3_050, 3_107);
        page.Split("<figure>\n")[2].Should().StartWith(map);
        page.Should().Contain(correlogram);
    }
}
