using System.Text.RegularExpressions;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Spatial;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Docs;

/// <summary>The C# examples of docs/reports.md.</summary>
public class ReportExamples
{
    private readonly Dataset data = TestData.Counties;

    [Fact]
    public void Tests_in_one_table()
    {
        var fit = Regression.Fit(data, "turnout ~ college + homeownership + income");
        var report = new Report("Turnout and education")
            .Add(WaldTests.Infer(fit, "college", StandardErrors.Cr2("state")), fit: fit)
            .Add(WildBootstrap.Infer(fit, "college", "state"), fit: fit)
            .AddNote("Clustered by state.");
        string latex = report.Render(ReportFormat.Latex);

        latex.Should().ContainAll(@"\caption{Turnout and education}", "CR2 & $48$ & $0.6920$ & $0.08838$", "Wild bootstrap & $48$", @"\bottomrule");
    }

    [Fact]
    public void Regressions_side_by_side()
    {
        var pooled = Regression.Fit(data, "turnout ~ college + homeownership + income");
        var within = Regression.Fit(data, "turnout ~ college + homeownership + income | state");
        string markdown = new Report()
            .Add(WaldTests.Table(pooled, StandardErrors.Cr1("state")), "Pooled")
            .Add(WaldTests.Table(within, StandardErrors.Cr1("state")), "Within states")
            .Render(ReportFormat.Markdown);

        markdown.Should().ContainAll("| Coefficient | Pooled | Within states |", "| college | 0.6920 | 0.2977 |\n|  | (0.08515) |");
    }

    [Fact]
    public void A_map_and_a_page()
    {
        using var shell = new Shell();
        (string folder, RegressionFit fit) = (shell.Folder, Regression.Fit(data, TestData.CountyFormula));

        var result = LearnedClusters.Infer(fit, "college", Locations.Geographic("lon", "lat"));
        File.WriteAllText(Path.Combine(folder, "map.svg"), Plots.ClusterMap(result));
        File.WriteAllText(Path.Combine(folder, "report.html"), new Report().Add(result).Render(ReportFormat.Html));

        string map = File.ReadAllText(Path.Combine(folder, "map.svg"));
        Parse.Xml(map).Points("places").Length.Should().BeInRange(3_050, 3_107);
        File.ReadAllText(Path.Combine(folder, "report.html")).Split("<figure>\n")[2].Should().StartWith(map);
    }

    [Fact]
    public void Every_example_in_the_manual_is_run_here()
    {
        static string Read(params string[] path) => Regex.Replace(File.ReadAllText(Path.Combine([TestData.Root, .. path])), "(?m)^ +", "");
        string[] examples = [.. Regex.Matches(Read("docs", "reports.md"), "(?s)```csharp\n(.*?)```").Select(match => match.Groups[1].Value)];
        Read("tests", "ClusterInference.Tests", "Docs", "ReportExamples.cs").Should().ContainAll(examples);
    }
}
