using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Studies.Harness;
using ClusterInference.Variance;
using Outcome = (double PValue, System.Collections.Generic.IEnumerable<ClusterInference.Results.InferenceWarning> Warnings);

namespace ClusterInference.Studies;

/// <summary>How often a test rejects a true null where it may warn of rejecting too often, and how often its remedies do.</summary>
internal static class RemedyStudy
{
    private static readonly Locations Map = Locations.Planar("east", "north");

    public static void Run(StudySettings settings)
    {
        Design[] designs =
        [
            .. from design in ((int Treated, int Units, int Leads)[])[(10, 50, 9), (10, 50, 3), (25, 50, 9), (25, 50, 3), (100, 200, 9)]
            select new Design(
                $"leads-{design.Leads}-treated-{design.Treated}-of-{design.Units}",
                random => Panel(random, design.Units, design.Treated, periods: design.Leads + 4, adoption: design.Leads + 1),
                "y ~ C(Rel, ref = -1) | g + t",
                PreTrendTests()
            ),
            .. from design in ((int Periods, int Lag, string Tested)[])
                [(2, 0, "x"), (4, 0, "x"), (8, 0, "x"), (8, 2, "policy"), (20, 2, "policy")]
            select new Design(
                $"conley-{design.Tested}-periods-{design.Periods}-lag-{design.Lag}",
                random => Panel(random, 200, 100, design.Periods, design.Periods / 2),
                $"y ~ {design.Tested} | g + t",
                ConleyTests(design.Tested, design.Lag)
            ),
            .. from design in ((int Clusters, int Instruments)[])[(6, 2), (12, 2), (12, 4), (50, 4)]
            select new Design(
                $"instruments-{design.Instruments}-clusters-{design.Clusters}",
                random => Instrumented(random, design.Clusters, design.Instruments),
                $"y ~ 1 | x ~ {string.Join(" + ", Enumerable.Range(0, design.Instruments).Select(j => $"z{j}"))}",
                new() { ["Anderson-Rubin"] = fit => Of(fit.AndersonRubin("x", "g")) }
            ),
        ];
        Summary.Header("design", "test", "rejects", "warns");
        foreach (Design design in designs.Where(design => settings.Includes(design.Name)))
        {
            Record[] records = Replications.Run(settings, design.Name, 2_000, index =>
                Replicate(design, Replications.Stream(settings, design.Name, index))
            );
            foreach (string test in design.Tests.Keys)
                Summary.Row(
                    design.Name,
                    test,
                    $"{records.Average(record => record[test][0]):F3}",
                    $"{records.Average(record => record[test][1]):F3}"
                );
        }
    }

    private static Record Replicate(Design design, RandomStream random)
    {
        RegressionFit fit = design.Draw(random).Fit(design.Formula);
        var record = new Record();
        foreach ((string name, Func<RegressionFit, Outcome> test) in design.Tests)
        {
            Outcome outcome = test(fit);
            record[name] =
            [
                outcome.PValue <= 0.05 ? 1 : 0,
                outcome.Warnings.Any(warning => warning.Kind == WarningKind.MayOverReject) ? 1 : 0,
            ];
        }

        return record;
    }

    private static Dictionary<string, Func<RegressionFit, Outcome>> PreTrendTests()
    {
        static Outcome Joint(RegressionFit fit, StandardErrors errors)
        {
            JointTestResult test = WaldTests.Joint(fit, ["C(Rel)[-*]"], errors);
            return (test.PValue, test.Warnings);
        }

        return new()
        {
            ["CR1"] = fit => Joint(fit, StandardErrors.Cr1("g")),
            ["CR2"] = fit => Joint(fit, StandardErrors.Cr2("g")),
            ["wild, mean"] = fit => Of(fit.WildBootstrap("mean(C(Rel)[-*])", "g", new WildBootstrapOptions { Draws = 399 })),
        };
    }

    private static Dictionary<string, Func<RegressionFit, Outcome>> ConleyTests(string tested, int lag) =>
        new()
        {
            ["time cutoff"] = fit => Of(WaldTests.Infer(fit, tested, StandardErrors.Conley(Map.WithTime("t"), 0.05, timeCutoff: lag))),
            ["no time cutoff"] = fit => Of(WaldTests.Infer(fit, tested, StandardErrors.Conley(Map, 0.05))),
        };

    private static Outcome Of(TestResult test) => (test.PValue, test.Warnings);

    /// <summary>The outcome and x are independent noise, and the treated units all adopt in one period.</summary>
    private static Dataset Panel(RandomStream random, int units, int treated, int periods, int adoption)
    {
        var rows = new List<PanelRow>();
        for (int g = 0; g < units; g++)
        {
            (double east, double north) = (random.NextDouble(), random.NextDouble());
            for (int t = 0; t < periods; t++)
            {
                int rel = g < treated ? t - adoption : -1;
                rows.Add(new(g, t, rel, rel >= 0, random.NextNormal(), random.NextNormal(), east, north));
            }
        }

        return Dataset.FromRecords(rows);
    }

    /// <summary>Clusters of 30 to 60 rows. A fifth of every variable's variance is shared within a cluster.</summary>
    private static Dataset Instrumented(RandomStream random, int clusters, int instruments)
    {
        int[] ids = [.. Enumerable.Range(0, clusters).SelectMany(g => Enumerable.Repeat(g, 30 + random.NextIndex(31)))];
        double[] Variable() =>
            Vectors.Combine([random.Normals(ids.Length), Vectors.Gather(random.Normals(clusters), ids)], [1, 0.5], ids.Length);
        (double[] error, double[][] z) = (Variable(), [.. Enumerable.Range(0, instruments).Select(_ => Variable())]);
        return new Dataset([
            Column.Numbers("g", ids),
            Column.Numbers("y", error),
            Column.Numbers("x", z.Append(error).Append(Variable()).Aggregate(Vectors.Sum)),
            .. z.Select((values, j) => Column.Numbers($"z{j}", values)),
        ]);
    }

    private sealed record PanelRow(int G, int T, int Rel, bool Policy, double X, double Y, double East, double North);

    private sealed record Design(
        string Name,
        Func<RandomStream, Dataset> Draw,
        string Formula,
        Dictionary<string, Func<RegressionFit, Outcome>> Tests
    );
}
