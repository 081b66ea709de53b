using ClusterInference;
using ClusterInference.IO;

// States hold from 3 to over 250 counties. Can errors clustered by state be trusted, and what do the alternatives say?
var data = DataFile.Read(Path.Combine(AppContext.BaseDirectory, "us_counties_1980.csv"));
var fit = data.Fit("turnout ~ college + homeownership + income");
Console.WriteLine($"{fit.Diagnostics("college", "state")}\n");

var tests = new[]
{
    fit.Hc1()["college"],
    fit.Cr1("state")["college"],
    fit.Cr2("state")["college"],
    fit.Cr3("state")["college"],
    fit.WildBootstrap("college", "state"),
    fit.PairsBootstrap("college", "state"),
    fit.ScoreSubsampling("college", "state").Headline,
};
Console.WriteLine("95% confidence sets for college");
foreach (var test in tests)
    Console.WriteLine($"  {test.Method, -20}{test.ConfidenceSet}");
