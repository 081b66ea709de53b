using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Studies.Harness;
using ClusterInference.Variance;

namespace ClusterInference.Studies;

/// <summary>
/// Coverage of 95% intervals when cluster sizes are ⌈Pareto⌉. A fifth of the clusters are treated; errors are correlated at 0.5
/// within a cluster, with scale 1 if treated and 0.2 if not; five standard normal controls; every coefficient is 1.
/// </summary>
internal static class SubsamplingStudy
{
    private const int Draws = 999;

    // About one cluster in four million would be larger at the heaviest tail, and might not fit in memory.
    private const int LargestCluster = 1_000_000;

    private static readonly (string Name, Func<RegressionFit, int, TestResult> Run)[] Methods =
    [
        ("CR1", (fit, _) => WaldTests.Infer(fit, "treated", StandardErrors.Cr1("g"))),
        ("CR3", (fit, _) => WaldTests.Infer(fit, "treated", StandardErrors.Cr3("g"))),
        ("wild", (fit, seed) => WildBootstrap.Infer(fit, "treated", "g", new() { Draws = Draws, Seed = seed })),
        ("pairs", (fit, seed) => PairsBootstrap.Infer(fit, "treated", "g", new() { Draws = Draws, Seed = seed })),
        ("Published", (fit, seed) =>
            ScoreSubsampling.Infer(fit, "treated", "g", ScoreSubsamplingOptions.Published with { Draws = Draws, Seed = seed }).Headline
        ),
        ("default", (fit, _) => ScoreSubsampling.Infer(fit, "treated", "g").Headline),
    ];

    public static void Run(StudySettings settings)
    {
        Summary.Header(["G", "tail index", .. Methods.Select(method => method.Name), "floor binds"]);
        foreach ((int count, double tail) in from count in (int[])[50, 200] from tail in (double[])[1.1, 1.5, 2, 4] select (count, tail))
        {
            string name = $"pareto-{count}-{tail}";
            if (!settings.Includes(name))
                continue;
            Record[] records = Replications.Run(settings, name, 2_000, index =>
            {
                RegressionFit fit = Draw(count, tail, Replications.Stream(settings, name, index));
                var record = new Record();
                foreach ((string method, var run) in Methods)
                {
                    TestResult test = run(fit, index);
                    record[method] =
                    [
                        test.ConfidenceSet.Contains(1) ? 1 : 0,
                        test.ConfidenceSet.Upper - test.ConfidenceSet.Lower,
                        test.Warnings.Count(warning => warning.Kind == WarningKind.FloorBinds),
                    ];
                }

                return record;
            });
            string Cell(string method) =>
                $"{records.Values(method).Average():F3} ({records.Select(record => record[method][1] / record["CR1"][1]).ToArray().QuantileOf(0.5):F1})";
            Summary.Row([
                $"{count}",
                $"{tail}",
                .. Methods.Select(method => Cell(method.Name)),
                $"{records.Values("default", 2).Average():F2}",
            ]);
        }
    }

    private static RegressionFit Draw(int count, double tail, RandomStream random)
    {
        int[] clusters =
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(g =>
                    Enumerable.Repeat(g, (int)Math.Min(LargestCluster, Math.Ceiling(Math.Pow(1 - random.NextDouble(), -1 / tail))))
                ),
        ];
        double[] shared = random.Normals(count),
            treated = Array.ConvertAll(clusters, g => g < count / 5 ? 1.0 : 0);
        double[][] controls = [.. Enumerable.Range(0, 5).Select(_ => random.Normals(clusters.Length))];
        IEnumerable<double> outcome = clusters.Select(
            (g, row) =>
                1
                + treated[row]
                + controls.Sum(control => control[row])
                + (treated[row] == 1 ? 1 : 0.2) * Math.Sqrt(0.5) * (shared[g] + random.NextNormal())
        );
        var data = new Dataset([
            Column.Numbers("y", outcome),
            Column.Numbers("treated", treated),
            Column.Numbers("g", clusters),
            .. controls.Select((control, j) => Column.Numbers($"w{j}", control)),
        ]);
        return Regression.Fit(data, "y ~ treated + w0 + w1 + w2 + w3 + w4");
    }
}
