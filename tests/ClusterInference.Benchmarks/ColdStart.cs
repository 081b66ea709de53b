using System.Diagnostics;
using System.Reflection;
using System.Text.Json;

namespace ClusterInference.Benchmarks;

/// <summary>Times the tool on the counties as a user runs it: packed, installed, and started anew for each run.</summary>
internal static class ColdStart
{
    private const int Runs = 11;

    public static Measurement Measure()
    {
        string root = typeof(ColdStart)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "RepositoryRoot")
            .Value;
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string feed = Path.Combine(folder.FullName, "feed");
            Measurement.Output(
                "dotnet",
                "pack",
                Path.Combine(root, "src", "ClusterInference.Cli"),
                "--output",
                feed,
                "--disable-build-servers"
            );
            Measurement.Output("dotnet", "tool", "install", "ClusterInference.Cli", "--tool-path", folder.FullName, "--source", feed);
            (double Seconds, double PValue)[] runs =
            [
                .. Enumerable.Range(0, Runs).Select(_ => Run(Path.Combine(folder.FullName, "cluster-inference"))).Order(),
            ];
            return new Measurement(runs[Runs / 2].Seconds, runs[0].PValue, 0);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static (double Seconds, double PValue) Run(string tool)
    {
        string[] arguments =
        [
            "learn",
            Inputs.Shipped("us_counties_1980.csv"),
            "--formula",
            Workloads.CountyFormula,
            "--coef",
            "college",
            "--lonlat",
            "lon,lat",
            "--format",
            "json",
        ];
        long start = Stopwatch.GetTimestamp();
        string output = Measurement.Output(tool, arguments);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        using JsonDocument json = JsonDocument.Parse(output);
        return (seconds, json.RootElement.GetProperty("pValue").GetDouble());
    }
}
