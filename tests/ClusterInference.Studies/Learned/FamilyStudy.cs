using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Studies.Harness;
using ClusterInference.Variance;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using OwnEstimator;

namespace ClusterInference.Studies.Learned;

/// <summary>
/// Learned clusters on counts, yes/no outcomes and a median regression. Dependence enters through a Gaussian field that leaves each row's mean exactly
/// that of the model, so the null is true at the stated coefficient. The regressor and a control are fields of the same range.
/// </summary>
internal static class FamilyStudy
{
    private const double Short = 0.04,
        Long = 0.25;

    private static readonly Design[] Designs =
    [
        new("counts-short", Counts, 400, Short, 0.5, 0.3),
        new("counts-long", Counts, 400, Long, 0.5, 0.3),
        new("counts-rare", Counts, 1_200, Short, -1.5, 0.3),
        new("counts-overdispersed", Overdispersed, 400, Short, 1.5, 0.3),
        new("counts-clumped", Clumped, 400, Long, 2, 0.3),
        new("binary-long-zero", Binary, 400, Long, 0, 0),
        new("binary-short", Binary, 400, Short, 0, 0.5),
        new("binary-long", Binary, 400, Long, 0, 0.5),
        new("binary-rare", Binary, 1_200, Short, -2.2, 0.5),
        new("binary-strong", Binary, 400, Short, 0, 1.5),
        new("median-short", HeavyTailed, 400, Short, 0, 0.5),
        new("median-long", HeavyTailed, 400, Long, 0, 0.5),
    ];

    private delegate double Outcome(double index, double field, RandomStream random);

    public static void Run(StudySettings settings)
    {
        Summary.Header("design", "HC1", "IM", "CRS", "CCE", "IM uncorrected", "refused");

        foreach (Design design in Designs.Where(design => settings.Includes(design.Name)))
        {
            var map = new UnitMap(design.Places, settings.Seed);
            var options = new LearnedClustersOptions { NullValue = design.Slope };
            options = options with
            {
                Partitions = SpatialStudy.PartitionsFor(Regression.Fit(map.Table(), "east ~ north"), UnitMap.Locations, options),
            };
            Record[] records = Replications.Run(settings, design.Name, 1_000, index =>
                Replicate(design, Draw(design, map, Replications.Stream(settings, design.Name, index)), options)
            );
            Record[] answered = [.. records.Where(record => record.ContainsKey("IM"))];
            Summary.Row([
                design.Name,
                .. ((string[])["HC1", "IM", "CRS", "CCE", "uncorrected"]).Select(method => $"{answered.Values(method).Rejections():F3}"),
                $"{1 - (double)answered.Length / records.Length:F3}",
            ]);
        }
    }

    private static double Binary(double index, double field, RandomStream random) =>
        Normal.CDF(0, 1, field) < SpecialFunctions.Logistic(index) ? 1 : 0;

    /// <summary>The Poisson quantile at the field's own probability.</summary>
    private static double Counts(double index, double field, RandomStream random)
    {
        (double mean, double left) = (Math.Exp(index), Normal.CDF(0, 1, field));

        // exp(−mean) would vanish, and the distribution is as good as normal.
        if (mean > 500)
            return Math.Round(mean + Math.Sqrt(mean) * field);
        int count = 0;
        for (double mass = Math.Exp(-mean); (left -= mass) > 0 && mass > 0; mass *= mean / count)
            count++;
        return count;
    }

    /// <summary>Independent Poisson counts around a log-normal field of mean 1.</summary>
    private static double Overdispersed(double index, double field, RandomStream random) =>
        Counts(index + 0.7 * field - 0.245, random.NextNormal(), random);

    /// <summary>The same around a field so uneven that regions differ in their rates many times over.</summary>
    private static double Clumped(double index, double field, RandomStream random) =>
        Counts(index + 1.5 * field - 1.125, random.NextNormal(), random);

    /// <summary>A symmetric error with heavy tails, for a median regression.</summary>
    private static double HeavyTailed(double index, double field, RandomStream random) => index + Math.Sinh(field);

    private static Dataset Draw(Design design, UnitMap map, RandomStream random)
    {
        (double[] x, double[] w, double[] field) = (
            map.Exponential(design.Range, random),
            map.Exponential(design.Range, random),
            map.Exponential(design.Range, random)
        );
        double[] y = [.. x.Select((value, row) => design.Outcome(design.Level + design.Slope * value + 0.2 * w[row], field[row], random))];
        return map.Table(("y", y), ("x", x), ("w", w));
    }

    private static Record Replicate(Design design, Dataset data, LearnedClustersOptions options)
    {
        try
        {
            RegressionFit fit = Fit(design, data);
            LearnedClustersResult result = LearnedClusters.Infer(fit, "x", UnitMap.Locations, options);
            TestResult textbook = FewClusterTests.Infer(fit, "x", result.Partition, new() { NullValue = design.Slope });
            var record = new Record
            {
                ["HC1"] = [WaldTests.Infer(fit, "x", StandardErrors.Hc1, options).PValue],
                ["uncorrected"] = [result.Details[0].Chosen.Simulation.Calibrate(textbook.PValue)],
            };
            foreach (TestResult test in result.Tests)
                record[test.Method] = [test.PValue];
            return record;
        }
        catch (InvalidInputException)
        {
            return [];
        }
    }

    private static RegressionFit Fit(Design design, Dataset data)
    {
        if (design.Outcome != HeavyTailed)
            return Regression.Fit(data, "y ~ x + w", new() { Family = design.Outcome == Binary ? ModelFamily.Logit : ModelFamily.Poisson });
        var median = new MedianRegression(data, "y", "x", "w");
        return Regression.FitCustom(data, "x", median.Slope, median.Scores());
    }

    private sealed record Design(string Name, Outcome Outcome, int Places, double Range, double Level, double Slope);
}
