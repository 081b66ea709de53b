using System.Diagnostics;
using ClusterInference.Database;
using ClusterInference.Estimation;
using DuckDB.NET.Data;

namespace ClusterInference.Benchmarks;

/// <summary>CR3 and score subsampling on Parquet files that are never loaded, beside DuckDB's time for the same queries alone.</summary>
internal static class LargeTable
{
    private const int RowsInFile = 10_000_000,
        Files = 10;

    /// <summary>Writes 8.5 GB to the temporary folder. Each size is measured in a process of its own, for its peak memory.</summary>
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            Write(folder.FullName);
            Console.WriteLine("| rows | seconds | the queries alone | ratio | peak MB |\n|---|---|---|---|---|");
            foreach (string pattern in new[] { "0.parquet", "*.parquet" })
                Console.WriteLine(
                    Measurement.Output("dotnet", typeof(LargeTable).Assembly.Location, "database", Path.Combine(folder.FullName, pattern))
                );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static void Measure(string pattern)
    {
        using DuckDBConnection connection = Open();
        List<string> queries = [];
        SqlTable table = connection.SqlQuery($"SELECT * FROM read_parquet({SqlText.Quoted(pattern)})") with { Log = queries.Add };
        int rows = 0;
        void Analyse()
        {
            queries.Clear();
            RegressionFit fit = table.FitClustered(Inputs.WideFormula, "g");
            fit.Cr3("g");
            rows = fit.ScoreSubsampling("x1", "g").Headline.Observations;
        }

        static double Time(Action work)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        // Taking turns, and the better of two, keeps the first reading of the files out of the ratio.
        (double Ours, double Alone)[] runs =
        [
            .. Enumerable.Range(0, 2).Select(_ => (Time(Analyse), Time(() => queries.ForEach(query => Execute(connection, query))))),
        ];
        (double ours, double alone) = (runs.Min(run => run.Ours), runs.Min(run => run.Alone));
        double megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine($"| {rows:N0} | {ours:F1} | {alone:F1} | {ours / alone:F2} | {megabytes:F0} |");
    }

    /// <summary>Ten regressors in random order, in 1,000 clusters of which the first holds a tenth.</summary>
    private static void Write(string folder)
    {
        using DuckDBConnection connection = Open();
        string regressors = string.Join(", ", Enumerable.Range(1, 10).Select(j => $"random() AS x{j}"));
        string rows = $"SELECT floor(1000 * random() ^ 3)::INTEGER AS g, {regressors} FROM range({RowsInFile})";
        for (int file = 0; file < Files; file++)
            Execute(
                connection,
                $"COPY (SELECT *, x1 * sin(g) + random() AS y FROM ({rows})) TO {SqlText.Quoted(Path.Combine(folder, $"{file}.parquet"))}"
            );
    }

    private static DuckDBConnection Open()
    {
        var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        return connection;
    }

    private static void Execute(DuckDBConnection connection, string sql)
    {
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
