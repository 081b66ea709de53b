using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.IO;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Studies.Harness;
using ClusterInference.Variance;

namespace ClusterInference.Studies.Learned;

/// <summary>
/// Real outcomes regressed on simulated regressors that have no effect. A placebo is a smooth field with the correlation
/// exp(−(d / scale)²), built from random waves. The outcome's dependence is whatever the real world made it.
/// </summary>
internal static class PlaceboStudy
{
    private const int Waves = 100;

    private static readonly string[] Methods = ["HC1", "regions", "Conley", "IM", "CRS", "CCE"];

    public static void Run(StudySettings settings)
    {
        Dataset counties = DataFile.Read(StudySettings.Shipped("us_counties_1980.csv")),
            houses = DataFile.Read(StudySettings.Shipped("lucas_house_sales.csv"));

        // The house sales lie in one state, so squares of 5 km stand in for states.
        houses = houses.With(
            Column.Text(
                "state",
                houses["east"]
                    .ToNumbers()
                    .Zip(houses["north"].ToNumbers(), (east, north) => $"{Math.Floor(east / 5000)} {Math.Floor(north / 5000)}")
            )
        );
        Outcome[] outcomes =
        [
            new("counties", counties, "turnout", "lon", "lat", Locations.Geographic("lon", "lat"), 500, [3, 8], 500),
            new("houses", houses, "log(price)", "east", "north", Locations.Planar("east", "north"), 2_000, [1_000, 4_000], 150),
        ];
        Summary.Header(["design", .. Methods, "long-range warning", "IM rejects without it"]);
        foreach (Outcome outcome in outcomes)
        {
            foreach (double scale in outcome.Scales.Where(scale => settings.Includes($"{outcome.Name}-{scale}")))
            {
                string name = $"{outcome.Name}-{scale}";
                var options = new LearnedClustersOptions
                {
                    Partitions = SpatialStudy.PartitionsFor(Draw(outcome, scale, new RandomStream(0)), outcome.Locations, new()),
                };
                Record[] records = Replications.Run(settings, name, outcome.Replications, index =>
                    Replicate(outcome, Draw(outcome, scale, Replications.Stream(settings, name, index)), options)
                );
                Summary.Row([
                    name,
                    .. Methods.Select(method => records.Values(method).Size()),
                    $"{records.Values("warned").Average():F2}",
                    $"{records.Average(record => record["IM"][0] <= Summary.Level && record["warned"][0] == 0 ? 1.0 : 0):F3}",
                ]);
            }
        }
    }

    private static Record Replicate(Outcome outcome, RegressionFit fit, LearnedClustersOptions options)
    {
        LearnedClustersResult result = LearnedClusters.Infer(fit, "placebo", outcome.Locations, options);
        var record = new Record
        {
            ["HC1"] = [WaldTests.Infer(fit, "placebo", StandardErrors.Hc1).PValue],
            ["regions"] = [WaldTests.Infer(fit, "placebo", StandardErrors.Cr1("state")).PValue],
            ["Conley"] = [WaldTests.Infer(fit, "placebo", StandardErrors.Conley(outcome.Locations, outcome.Cutoff)).PValue],
            ["warned"] = [result.Warnings.Count(warning => warning.Kind == WarningKind.LongRangeDependence)],
        };
        foreach (TestResult test in result.Tests)
            record[test.Method] = [test.PValue];
        return record;
    }

    private static RegressionFit Draw(Outcome outcome, double scale, RandomStream random)
    {
        (double[] east, double[] north) = (outcome.Data[outcome.East].ToNumbers(), outcome.Data[outcome.North].ToNumbers());
        var placebo = new double[east.Length];
        for (int wave = 0; wave < Waves; wave++)
        {
            (double across, double up, double phase) = (
                Math.Sqrt(2) / scale * random.NextNormal(),
                Math.Sqrt(2) / scale * random.NextNormal(),
                Math.Tau * random.NextDouble()
            );
            for (int row = 0; row < placebo.Length; row++)
                placebo[row] += Math.Cos(across * east[row] + up * north[row] + phase);
        }

        return Regression.Fit(outcome.Data.With(Column.Numbers("placebo", placebo)), outcome.Formula + " ~ placebo");
    }

    private sealed record Outcome(
        string Name,
        Dataset Data,
        string Formula,
        string East,
        string North,
        Locations Locations,
        double Cutoff,
        double[] Scales,
        int Replications
    );
}
