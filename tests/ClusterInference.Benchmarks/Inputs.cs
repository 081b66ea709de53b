using System.Globalization;
using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Numerics;

namespace ClusterInference.Benchmarks;

/// <summary>The benchmarks' data, the same in every run.</summary>
internal static class Inputs
{
    public const string WideFormula = "y ~ x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10";
    public const int CholeskySize = 1_640;

    public static string Shipped(string file) => Path.Combine(AppContext.BaseDirectory, file);

    public static Dataset Counties() => DataFile.Read(Shipped("us_counties_1980.csv"));

    /// <summary>Null unless CLUSTER_INFERENCE_DATA names the folder that holds it.</summary>
    public static string AfghanPath =>
        Environment.GetEnvironmentVariable("CLUSTER_INFERENCE_DATA") is { Length: > 0 } folder
            ? Path.Combine(folder, "afghan_turnout_2014.csv")
            : null;

    /// <summary>A million rows in random order: ten regressors, 1,000 or 50 clusters, 10,000 firms within the 1,000, 100 years.</summary>
    public static Dataset Wide()
    {
        const int Rows = 1_000_000;
        var random = new RandomStream(1);
        double[][] regressors = [.. Enumerable.Range(0, 10).Select(_ => random.Normals(Rows))];
        int[] firms = [.. Enumerable.Range(0, Rows).Select(_ => random.NextIndex(10_000))];
        double[] shocks = random.Normals(1_000);
        return new Dataset([
            Column.Numbers("y", firms.Select((firm, row) => regressors[0][row] * (0.01 + shocks[firm / 10]) + random.NextNormal())),
            .. regressors.Select((column, j) => Column.Numbers($"x{j + 1}", column)),
            Column.Numbers("g", firms.Select(firm => firm / 10)),
            Column.Numbers("g50", firms.Select(firm => firm / 200)),
            Column.Numbers("firm", firms),
            Column.Numbers("year", firms.Select(_ => random.NextIndex(100))),
        ]);
    }

    /// <summary>
    /// 100,000 workers over 10 years at 10,000 firms on a ring. Each year 8% move, by 30 times a Student t(2) step, so the firms are
    /// thinly and locally connected.
    /// </summary>
    public static Dataset Workers()
    {
        const int Rows = 1_000_000,
            Years = 10,
            Firms = 10_000;
        var random = new RandomStream(5);
        double Step() => 30 * random.NextNormal() / Math.Sqrt(-Math.Log(1 - random.NextDouble()));
        var firms = new int[Rows];
        for (int row = 0; row < Rows; row++)
        {
            firms[row] =
                row % Years == 0 ? random.NextIndex(Firms)
                : random.NextDouble() < 0.08 ? (int)((firms[row - 1] + Math.Round(Step())) % Firms + Firms) % Firms
                : firms[row - 1];
        }

        return new Dataset([
            Column.Numbers("y", random.Normals(Rows)),
            .. Enumerable.Range(1, 10).Select(j => Column.Numbers($"x{j}", random.Normals(Rows))),
            Column.Numbers("worker", Enumerable.Range(0, Rows).Select(row => row / Years)),
            Column.Numbers("year", Enumerable.Range(0, Rows).Select(row => row % Years)),
            Column.Numbers("firm", firms),
        ]);
    }

    /// <summary>
    /// The path of a CSV file of 1,000,000 × 20 normal numbers, written on first use. It goes to disk row by row, so that making it does
    /// not count in the reader's peak memory.
    /// </summary>
    /// <param name="format">How each number is printed.</param>
    public static string Csv(string format)
    {
        string path = Path.Combine(Path.GetTempPath(), $"cluster-inference-benchmark-{format}.csv");
        if (File.Exists(path))
            return path;
        var random = new RandomStream(6);
        Guards.WholeFile.Save(path, writer =>
        {
            writer.Write(string.Join(',', Enumerable.Range(1, 20).Select(j => $"x{j}")) + "\n");
            for (int row = 0; row < 1_000_000; row++)
                writer.Write(
                    string.Join(',', random.Normals(20).Select(value => value.ToString(format, CultureInfo.InvariantCulture))) + "\n"
                );
        });
        return path;
    }

    /// <summary>Adds a count that grows with y: a third are zeros, and the largest is in the hundreds.</summary>
    public static Dataset WithCounts(Dataset wide) =>
        wide.With(Column.Numbers("count", wide["y"].ToNumbers().Select(y => Math.Floor(Math.Exp(0.25 + y / 2)))));

    /// <summary>Places uniform on the unit square, with a regressor and an error that are waves of many lengths plus noise.</summary>
    public static Dataset Places(int count)
    {
        var random = new RandomStream(2);
        double[] east = [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())],
            north = [.. east.Select(_ => random.NextDouble())];
        double[] Field()
        {
            double[] values = random.Normals(count);
            for (int wave = 0; wave < 40; wave++)
            {
                (double scale, double phase) = (30 / Math.Abs(random.NextNormal()), Math.Tau * random.NextDouble());
                (double across, double up) = (scale * random.NextNormal(), scale * random.NextNormal());
                for (int row = 0; row < count; row++)
                    values[row] += 0.3 * Math.Cos(across * east[row] + up * north[row] + phase);
            }

            return values;
        }

        return new Dataset([
            Column.Numbers("east", east),
            Column.Numbers("north", north),
            .. ((string[])["y", "x", "w1", "w2", "w3"]).Select(name => Column.Numbers(name, Field())),
        ]);
    }

    /// <summary>Five usable periods of a dynamic panel, each row in one of 500 groups.</summary>
    public static Dataset Panel(int units)
    {
        var random = new RandomStream(3);
        return Dataset
            .FromRecords(
                Enumerable
                    .Range(0, units)
                    .SelectMany(unit =>
                    {
                        double effect = 0.5 * random.NextNormal(),
                            y = 2 * effect + random.NextNormal();
                        return Enumerable
                            .Range(0, 6)
                            .Select(year => new
                            {
                                unit,
                                year,
                                group = random.NextIndex(500),
                                y = y = effect + 0.5 * y + random.NextNormal(),
                            });
                    })
            )
            .WithPanel("unit", "year");
    }

    /// <summary>An entry of the matrix that every Cholesky benchmark factors. Peers/cholesky.py builds the same one.</summary>
    public static double Correlation(int row, int column) => 1 / (1 + Math.Abs(row - column) / 50.0);
}
