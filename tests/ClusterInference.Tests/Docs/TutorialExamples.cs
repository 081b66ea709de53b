using ClusterInference;
using ClusterInference.IO;

namespace Manual;

[Trait("Speed", "Slow")]
public class TutorialExamples
{
    [Fact]
    public void The_whole_script()
    {
        var all = DataFile.Read("us_counties_1980.csv");
        var data = all.Where("state != '51' & turnout < 1").With("log_income", "log(income)");

        var simple = data.Fit("turnout ~ college");
        var controls = data.Fit("turnout ~ college + homeownership + log_income");
        var within = data.Fit("turnout ~ college + homeownership + log_income | state");
        Console.WriteLine(controls.Cr1("state"));

        Console.WriteLine(controls.Diagnostics("college", "state").Explanation);

        var places = data.Geographic("lon", "lat");
        var learned = controls.LearnedClusters("college", places);
        Console.WriteLine(learned);
        double p = learned.Headline.PValue;

        var table = new JournalTable("Education and turnout, 1980")
            .Add(simple.Cr3("state"))
            .Below(simple.LearnedClusters("college", places))
            .Add(controls.Cr3("state"))
            .Below(learned)
            .Add(within.Cr3("state"))
            .Below(within.LearnedClusters("college", places))
            .Keep("college", "homeownership", "log_income")
            .Rename("turnout", "Turnout")
            .Rename("college", "College share")
            .Rename("state", "State")
            .Rename("homeownership", "Home ownership")
            .Rename("log_income", "Log income");
        Console.WriteLine(table);
        table.Save("turnout.tex");
        learned.PlotClusterMap().Save("clusters.svg");

        data.RowCount.Should()
            .Be(all["turnout"].ToNumbers().Zip(all["state"].ToText()).Count(row => row is (< 1, not "51")))
            .And.BeLessThan(3_107);
        p.Should().BeLessThan(0.05);
        File.ReadAllText(Path.Combine(TestData.Root, "docs", "tutorial.md")).Should().Contain($"```text\n{table}\n```");
        File.ReadAllText("turnout.tex").Should().Contain(@"\caption{Education and turnout, 1980}");
        File.ReadAllText("clusters.svg").Should().StartWith("<svg");
    }
}
