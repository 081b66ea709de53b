using System.Globalization;
using BenchmarkDotNet.Running;
using ClusterInference.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["compare"]:
        return Comparison.Run();
    case ["measure", var name] when Workloads.All.ContainsKey(name):
        Measurement.Take(name).Print();
        return 0;
    case ["cold"]:
        ColdStart.Measure().Print();
        return 0;
    case ["database"]:
        LargeTable.Run();
        return 0;
    case ["database", var pattern]:
        LargeTable.Measure(pattern);
        return 0;
    case ["cancel"]:
        Console.WriteLine($"{Cancellation.WorstDelay():F3}");
        return 0;
    case ["detail", .. var rest]:
        BenchmarkRunner.Run<DetailedBenchmarks>(args: rest);
        return 0;
    default:
        Console.Error.WriteLine(
            $"""
            compare        every workload beside its peer, with the ratios (needs Rscript and Debian's python3-scipy)
            measure NAME   one workload: {string.Join(", ", Workloads.All.Keys)}
            cold           the installed tool on the counties, from a cold start
            database       10 and 100 million rows of Parquet through DuckDB
            cancel         the longest wait for a cancellation on a million places
            detail         the short workloads under BenchmarkDotNet
            """
        );
        return 2;
}
