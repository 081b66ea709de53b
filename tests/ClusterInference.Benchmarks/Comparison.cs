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
        List<string> files = [table];
        try
        {
            WriteWide(table);
            Add("pam", Measurement.From("Rscript", script, "pam", Inputs.Shipped("us_counties_1980.csv")));
            Add("sandwich", Measurement.From("Rscript", script, "sandwich", table));
            Add("estimatr", Measurement.From("Rscript", script, "estimatr", table));
            foreach ((string digits, string format) in new[] { ("short", "F6"), ("full", "R") })
            {
                files.Add(Inputs.Csv(format));
                Add($"fread-{digits}", Measurement.From("Rscript", script, "fread", files[^1]));
                Add($"read-{digits}", Own($"read-{digits}"));
            }
        }
        finally
        {
            files.ForEach(File.Delete);
        }

        Add(
            "openblas",
            Measurement.From(Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3", Inputs.Shipped("Peers/cholesky.py"))
        );
        foreach (
            string name in Workloads.All.Keys.Where(name => !all.ContainsKey(name) && (name != "afghan" || Inputs.AfghanPath is not null))
        )
            Add(name, Own(name));
        Add("cold-counties", ColdStart.Measure());

        // A time means nothing unless both sides computed the same thing. k-medoids has many local optima, so ours may be lower.
        double Gap(string ours, string peer) => all[ours].Answer / all[peer].Answer - 1;
        (string, string)[] twins =
        [
            ("cr1", "sandwich"),
            ("cr1", "estimatr"),
            ("cholesky", "openblas"),
            ("cholesky", "cholesky-mathnet"),
            ("read-short", "fread-short"),
            ("read-full", "fread-full"),
            ("cold-counties", "counties"),
        ];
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
            ("pam", "counties", "at least 40"),
            ("read-short", "fread-short", "at most 1.25"),
            ("read-full", "fread-full", "at most 1.25"),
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
            ("workers", "cr1-effects", "at most 6"),
            ("workers-years", "workers", "at most 1.3"),
            ("poisson-effects", "cr1-effects", "at most 10"),
            ("cr2", "cr1", "at most 3"),
            ("cr3", "cr1", "at most 3"),
            ("cr2-effects", "cr1-effects", "at most 8"),
            ("cr3-effects", "cr1-effects", "at most 8"),
            ("add-wild", "cr1", "at most 3"),
            ("add-subsampling", "cr1", "at most 3"),
            ("internal-iv-200k", "internal-iv-20k", "at most 13"),
            ("four-of-four-20k", "one-of-four-20k", "at most 2"),
        ];
        foreach ((string top, string bottom, string target) in ratios)
            Console.WriteLine($"| {top} / {bottom} | {all[top].Seconds / all[bottom].Seconds:F2} | {target} |");
        Console.WriteLine(
            $"\nA cold start takes {all["cold-counties"].Seconds - all["counties"].Seconds:F2} s more than a warm run; the target is 0.3 s."
        );
        Console.WriteLine(
            $"Reading peaks at {Math.Max(all["read-short"].Megabytes, all["read-full"].Megabytes) / 160:F2} times the table's 160 MB; the target is 2.5."
        );
        return 0;
    }

    private static Measurement Own(string name) => Measurement.From("dotnet", typeof(Comparison).Assembly.Location, "measure", name);

    /// <summary>The columns y, x1 to x10 and g, as raw doubles one after another.</summary>
    private static void WriteWide(string path)
    {
        using FileStream file = File.Create(path);
        foreach (Column column in Inputs.Wide().Columns.Take(12))
            file.Write(MemoryMarshal.AsBytes<double>(column.ToNumbers()));
    }
}
