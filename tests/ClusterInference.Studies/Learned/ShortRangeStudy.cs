using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Studies.Harness;

namespace ClusterInference.Studies.Learned;

/// <summary>What measurement error and spillovers do to the estimators that lean on short-range variation. The direct effect is 1.</summary>
internal static class ShortRangeStudy
{
    private const double Range = 0.25,
        ErrorShare = 0.1;

    private const int Neighbors = 5;

    public static void Run(StudySettings settings)
    {
        var map = new UnitMap(BroadDesigns.Places, settings.Seed);
        int[][] nearest =
        [
            .. Enumerable
                .Range(0, map.Count)
                .Select(a => Enumerable.Range(0, map.Count).OrderBy(b => map.Map.Distance(a, b)).Skip(1).Take(Neighbors).ToArray()),
        ];
        Partition[] partitions = SpatialStudy.PartitionsFor(Regression.Fit(map.Table(), "east ~ north"), UnitMap.Locations, new());

        Summary.Header("design", "full-sample OLS", "plain, same clusters", "local trends alone", "Efficient", "warned of disagreement");
        foreach (string design in ((string[])["measurement-error", "spillover"]).Where(settings.Includes))
        {
            Record[] records = Replications.Run(settings, "short-range." + design, 200, index =>
            {
                RandomStream random = Replications.Stream(settings, design, index);
                double[] x = map.AboutMean("long", (a, b) => Math.Exp(-map.Map.Distance(a, b) / Range), random),
                    y = Vectors.Sum(x, map.Exponential(Range, random));
                if (design == "spillover")
                    y = Vectors.Sum(y, [.. nearest.Select(others => others.Average(other => x[other]))]);
                else
                    x = Vectors.Combine([x, random.Normals(map.Count)], [1, Math.Sqrt(ErrorShare / (1 - ErrorShare))], map.Count);
                return Replicate(map.Table(("y", y), ("x", x)), partitions);
            });
            Summary.Row([design, .. Enumerable.Range(0, 5).Select(at => $"{records.Values("figures", at).Average():F2}")]);
        }
    }

    private static Record Replicate(Dataset data, Partition[] partitions)
    {
        RegressionFit fit = Regression.Fit(data, "y ~ x");
        LearnedClustersResult result = LearnedClusters.Infer(
            fit,
            "x",
            UnitMap.Locations,
            LearnedClustersOptions.Efficient with
            {
                Partitions = partitions,
            }
        );
        double trended = FewClusterTests.Infer(Regression.Fit(data, "y ~ x + east + north"), "x", result.Partition).Estimate;
        return new Record
        {
            ["figures"] =
            [
                fit["x"],
                result.PlainEstimate.Value,
                trended,
                result.Headline.Estimate,
                result.DisagreementPValue <= Summary.Level ? 1 : 0,
            ],
        };
    }
}
