using System.Runtime.InteropServices;
using ClusterInference.Data;

namespace ClusterInference.Benchmarks;

/// <summary>Runs every workload and every peer in a process of its own, one at a time, and prints the ratios as Markdown.</summary>
internal static class Comparison
{
    public static int Run()
    {
        Console.WriteLine(
            $"{RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores, AVX-512: {Numerics.Lanes512.IsSupported}\n"
        );
        Console.WriteLine("| workload | seconds | peak MB | answer |\n|---|---|---|---|");
        var all = new Dictionary<string, Measurement>();
        void Add(string name, Measurement result) =>
            Console.WriteLine(
                $"| {name} | {(all[name] = result).Seconds:G3} | {(result.Megabytes > 0 ? result.Megabytes : "")} | {result.Answer:G10} |"
            );

        string table = Path.GetTempFileName(),
            script = Inputs.Shipped("Peers/peers.R");
        try
        {
            WriteWide(table);
            Add("pam", Measurement.From("Rscript", script, "pam", Inputs.Shipped("us_counties_1980.csv")));
            Add("sandwich", Measurement.From("Rscript", script, "sandwich", table));
            Add("estimatr", Measurement.From("Rscript", script, "estimatr", table));
        }
        finally
        {
            File.Delete(table);
        }

        Add(
            "openblas",
            Measurement.From(Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3", Inputs.Shipped("Peers/cholesky.py"))
        );
        foreach (string name in Workloads.All.Keys.Where(name => name != "afghan" || Inputs.AfghanPath is not null))
            Add(name, Measurement.From("dotnet", typeof(Comparison).Assembly.Location, "measure", name));

        // A time means nothing unless both sides computed the same thing. k-medoids has many local optima, so ours may be lower.
        double Gap(string ours, string peer) => all[ours].Answer / all[peer].Answer - 1;
        (string, string)[] twins = [("cr1", "sandwich"), ("cr1", "estimatr"), ("cholesky", "openblas"), ("cholesky", "cholesky-mathnet")];
        if (twins.Any(pair => !(Math.Abs(Gap(pair.Item1, pair.Item2)) < 1e-9)) || !(Gap("k-medoids", "pam") <= 0.005))
        {
            Console.Error.WriteLine("Our answers and the peers' differ, so no ratios are printed.");
            return 1;
        }

        Console.WriteLine(
            $"\nMean k-medoids cost against pam's: {Gap("k-medoids", "pam"):+0.00%;-0.00%}\n\n| ratio of times | measured | target |\n|---|---|---|"
        );
        (string Top, string Bottom, string Target)[] ratios =
        [
            ("pam", "k-medoids", "at least 10"),
            ("pam", "counties", "at least 5"),
            ("houses", "counties", "at most 8"),
            ("efficient-counties", "counties", "at most 2"),
            ("efficient-houses", "houses", "at most 2"),
            ("efficient-1m", "efficient-100k", ""),
            ("scpc-counties", "counties", "at most 2"),
            ("scpc-houses", "houses", "at most 2"),
            ("places-250k", "houses", "at most 13"),
            ("places-1m", "places-100k", ""),
            ("conley-1m", "conley-100k", ""),
            ("cholesky", "openblas", "at most 1.5"),
            ("cholesky-mathnet", "cholesky", "at least 8"),
            ("sandwich", "cr1", "at least 10"),
            ("estimatr", "cr1", ""),
            ("cr1-effects", "cr1", "at most 3"),
            ("poisson-effects", "cr1-effects", "at most 10"),
            ("cr2", "cr1", "at most 3"),
            ("cr3", "cr1", "at most 3"),
            ("cr2-effects", "cr1-effects", ""),
            ("cr3-effects", "cr1-effects", ""),
            ("add-wild", "cr1", "at most 3"),
            ("add-subsampling", "cr1", "at most 3"),
            ("internal-iv-200k", "internal-iv-20k", "at most 13"),
            ("four-of-four-20k", "one-of-four-20k", "at most 2"),
        ];
        foreach ((string top, string bottom, string target) in ratios)
            Console.WriteLine($"| {top} / {bottom} | {all[top].Seconds / all[bottom].Seconds:F2} | {target} |");
        return 0;
    }

    /// <summary>The columns y, x1 to x10 and g, as raw doubles one after another.</summary>
    private static void WriteWide(string path)
    {
        using FileStream file = File.Create(path);
        foreach (Column column in Inputs.Wide().Columns.Take(12))
            file.Write(MemoryMarshal.AsBytes<double>(column.ToNumbers()));
    }
}
