using System.Text.Json;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Database;

/// <summary>Compares a fit from moments with the fit on the rows, through every method that needs only clusters.</summary>
internal static class SameResults
{
    /// <summary>Clusters whose sizes have the tail index 1.2, with firms inside them, a cluster-level treatment and some gaps.</summary>
    public static Dataset HeavyTailed(int seed, int leastSize = 1, int clusters = 40)
    {
        var random = new Random(seed);
        double Noise() => random.NextDouble() + random.NextDouble() - 1;
        var rows =
            from g in Enumerable.Range(0, clusters)
            let shock = Noise()
            from i in Enumerable.Range(
                0,
                leastSize - 1 + (int)Math.Min(600, Math.Pow(1 - random.NextDouble(), -1 / 1.2) * (g % 3 == 0 ? 12 : 1))
            )
            let z = Noise()
            let u = Noise()
            let x = Noise() + shock
            select new
            {
                g = $"g'{g}",
                firm = 100 * g + i % 4,
                year = 2001 + random.Next(3),
                kind = random.GetItems(["a", "B", "c\\'--"], 1)[0],
                treated = g % 4 == 0 ? 1 : 0,
                x,
                gappy = random.Next(15) == 0 ? double.NaN : 1 + random.NextDouble(),
                z,
                z2 = Noise() + 0.3 * u * u,
                e = z + 0.5 * u + 0.2 * Noise(),
                w = random.Next(20) == 0 ? 0 : 0.5 + random.NextDouble(),
                y = 0.1 * x + 0.1 * z + shock * (1 + x / 2) + u,
            };
        return Dataset.FromRecords(rows);
    }

    public static void ShouldEqualTheFitOnRows(this RegressionFit actual, RegressionFit expected, string coefficient, string cluster)
    {
        actual.ShouldHaveTheEstimatesOf(expected, cluster);
        actual.Warnings.Select(warning => warning.Kind).Should().BeEquivalentTo(expected.Warnings.Select(warning => warning.Kind));
        static IEnumerable<string> Drops(RegressionFit fit) =>
            fit
                .Warnings.Where(warning => warning.Kind is WarningKind.RowsDropped or WarningKind.ColumnsDropped)
                .Select(warning => warning.Message);
        Drops(actual).Should().Equal(Drops(expected));

        Func<RegressionFit, Report, Report>[] methods =
        [
            .. new[]
            {
                StandardErrors.Classical,
                StandardErrors.Cr0(cluster),
                StandardErrors.Cr1(cluster),
                StandardErrors.Cr2(cluster),
                StandardErrors.Cr3(cluster),
            }.Select(errors => (Func<RegressionFit, Report, Report>)((fit, report) => report.Add(WaldTests.Table(fit, errors)))),
            (fit, report) => report.Add(fit.Cr2(cluster).TestJointly([.. fit.CoefficientNames.TakeLast(2)]), fit),
            (fit, report) => report.Add(fit.Diagnostics(coefficient, cluster)),
            (fit, report) => report.Add(fit.WildBootstrap(coefficient, cluster, new() { Draws = 299 })),
            (fit, report) => report.Add(fit.PairsBootstrap(coefficient, cluster, new() { Draws = 199 })),
            (fit, report) => report.Add(fit.ScoreSubsampling(coefficient, cluster, new() { Draws = 299 })),
            (fit, report) => report.Add(fit.ScoreSubsampling(coefficient, cluster, ScoreSubsamplingOptions.Published with { Draws = 299 })),
            (fit, report) => report.Add(fit.Im(coefficient, cluster)),
            (fit, report) => report.Add(fit.Crs(coefficient, cluster)),
            (fit, report) => report.Add(fit.Cce(coefficient, cluster)),
            (fit, report) => report.Add(fit.AndersonRubin(coefficient, cluster)),
            (fit, report) => report.Add(InstrumentTests.FirstStages(fit, StandardErrors.Cr1(cluster))[0], fit),
            (fit, report) => report.Add(InstrumentTests.Overidentification(fit, StandardErrors.Cr1(cluster)), fit),
            (fit, report) => report.Add(InstrumentTests.Overidentification(fit, StandardErrors.Classical), fit),
        ];
        int answered = 0;
        foreach (var method in methods)
        {
            if (Record.Exception(() => method(expected, new Report())) is InvalidInputException refusal)
            {
                Expect.Refused(() => method(actual, new Report()), refusal.Message);
                continue;
            }

            JsonElement Json(RegressionFit fit) => JsonDocument.Parse(method(fit, new Report()).Render(ReportFormat.Json)).RootElement;
            Compare(Json(actual), Json(expected), $"method {Array.IndexOf(methods, method)}");
            answered++;
        }

        answered.Should().BeGreaterThan(7);
    }

    public static void ShouldHaveTheEstimatesOf(this RegressionFit actual, RegressionFit expected, string cluster)
    {
        actual.CoefficientNames.Should().Equal(expected.CoefficientNames);
        (actual.Observations, actual.DroppedRows, actual.ResidualDegreesOfFreedom)
            .Should()
            .Be((expected.Observations, expected.DroppedRows, expected.ResidualDegreesOfFreedom));
        foreach ((TestResult ours, TestResult theirs) in actual.Cr1(cluster).Tests.Zip(expected.Cr1(cluster).Tests))
        {
            ours.Estimate.ShouldBeNear(theirs.Estimate, 1e-8);
            ours.StandardError.ShouldBeNear(theirs.StandardError, 1e-8);
        }

        foreach (
            var statistic in new Func<RegressionFit, double?>[]
            {
                fit => fit.RSquared,
                fit => fit.AdjustedRSquared,
                fit => fit.WithinRSquared,
                fit => fit.RootMeanSquaredError,
            }
        )
            statistic(actual).ShouldBeNear(statistic(expected), 1e-8);
    }

    /// <summary>Warnings that look at single rows or at units other than the clusters cannot be the same, so those are compared apart.</summary>
    private static void Compare(JsonElement actual, JsonElement expected, string path)
    {
        actual.ValueKind.Should().Be(expected.ValueKind, path);
        if (expected.ValueKind == JsonValueKind.Number)
        {
            actual.GetDouble().Should().BeApproximately(expected.GetDouble(), 1e-8 * Math.Abs(expected.GetDouble()) + 1e-13, path);
        }
        else if (expected.ValueKind == JsonValueKind.Array)
        {
            actual.GetArrayLength().Should().Be(expected.GetArrayLength(), path);
            foreach ((JsonElement ours, JsonElement theirs) in actual.EnumerateArray().Zip(expected.EnumerateArray()))
                Compare(ours, theirs, path);
        }
        else if (expected.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty property in expected.EnumerateObject().Where(property => property.Name != "warnings"))
                Compare(actual.GetProperty(property.Name), property.Value, $"{path}.{property.Name}");
        }
        else
        {
            actual.ToString().Should().Be(expected.ToString(), path);
        }
    }
}
