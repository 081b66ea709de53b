// Gives the same output when published with -p:PublishTrimmed=true. Any arguments name further data files to read.
using ClusterInference;
using ClusterInference.Data;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Resampling;

var random = new Random(1);
var towns = Dataset
    .FromRecords(
        Enumerable
            .Range(0, 400)
            .Select(row =>
            {
                double spending = random.NextDouble();
                return new Town(row / 4, row % 4, $"region {row / 16}", row / 4 % 10, row / 40, spending, spending + random.NextDouble());
            })
    )
    .WithPanel("Id", "Year");
var fit = towns.Fit("Growth ~ Spending + lag(Growth) | Id");

var report = new Report("Spending and growth")
    .Add(fit.LearnedClusters("Spending", towns.Planar("East", "North").WithTime("Year")))
    .Add(fit.InternalIv("Spending", "Id", Exclusion.WeakExogeneity("Year"), InternalIvOptions.Efficient))
    .Add(fit.ScoreSubsampling("Spending", "Region"))
    // These options belong to another method, and the warning names the setting that is ignored.
    .Add(fit.Cr2("Region", new WildBootstrapOptions { Draws = 99 }));
Console.WriteLine(report);
Console.WriteLine(report.Render(ReportFormat.Json).Length + report.Render(ReportFormat.Html).Length);

foreach (string path in args)
    Console.WriteLine(DataFile.Read(path));

internal sealed record Town(int Id, int Year, string Region, double East, double North, double Spending, double Growth);
