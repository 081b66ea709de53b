using System.Diagnostics;
using System.Globalization;

namespace ClusterInference.Benchmarks;

/// <summary>A workload's median warm time, its answer, and its process's peak memory.</summary>
internal sealed record Measurement(double Seconds, double Answer, double Megabytes)
{
    /// <summary>Warms up for two seconds, then times at least three runs and three seconds.</summary>
    public static Measurement Take(string name)
    {
        Func<double> work = Workloads.All[name]();
        double answer = work(),
            megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        double[] Repeat(int least, double seconds)
        {
            var times = new List<double>();
            while (times.Count < least || times.Sum() < seconds)
            {
                GC.Collect();
                long start = Stopwatch.GetTimestamp();
                work();
                times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            }

            return [.. times.Order()];
        }

        Repeat(0, 2);
        double[] sorted = Repeat(3, 3);
        return new Measurement(sorted[sorted.Length / 2], answer, megabytes);
    }

    /// <summary>Runs a program whose output is the line that <see cref="Print"/> writes, without any OPENBLAS setting.</summary>
    public static Measurement From(string program, params string[] arguments) =>
        Output(program, arguments)
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture))
            .ToArray()
            is var figures
            ? new Measurement(figures[0], figures[1], figures.ElementAtOrDefault(2))
            : null;

    public static string Output(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };
        foreach (string variable in start.Environment.Keys.Where(key => key.StartsWith("OPENBLAS_", StringComparison.Ordinal)).ToArray())
            start.Environment.Remove(variable);
        using Process process = Process.Start(start);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Trim()
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed with exit code {process.ExitCode}.");
    }

    public void Print() => Console.WriteLine($"{Seconds:G4} {Answer:R} {Megabytes:F0}");
}
