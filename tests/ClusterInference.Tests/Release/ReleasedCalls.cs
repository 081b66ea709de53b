using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Release;

/// <summary>
/// A user's script for version 0.1.0, with the calls that the tool cannot make. It is compiled against that version to record its
/// answers, so it must stay as it is: that it still compiles is part of the check.
/// </summary>
internal static class ReleasedCalls
{
    public static Dictionary<string, double[]> Run(string root)
    {
        Dataset counties = DataFile.Read(Path.Combine(root, "samples", "data", "us_counties_1980.csv")),
            data = counties.SelectRows(Enumerable.Range(0, 390).Select(row => 7 * row)),
            panel = DataFile.Read(Path.Combine(root, "tests", "ClusterInference.Tests", "Cases", "Fixtures", "panel.csv"));
        RegressionFit fit = Regression.Fit(data, "turnout ~ college + income"),
            dynamic = Regression.Fit(panel, "y ~ x + w | state");
        Locations places = Locations.Geographic("lon", "lat").ReadFrom(data);
        KMedoidsResult regions = KMedoids.Cluster(places, 7);
        var gap = new LinearCombination(("college", 1), ("income", -2));
        double[] lon = data["lon"].ToNumbers(),
            years = panel["year"].ToNumbers(),
            estimates = [0.41, 0.62, -0.35, 0.80, 0.57, 0.49, 0.1];
        Matrix<double> distances = CreateMatrix.Dense(390, 390, (a, b) => Math.Abs(lon[a] - lon[b])),
            regressors = CreateMatrix.DenseOfColumnArrays(lon, data["college"].ToNumbers());
        Dataset records = Dataset.FromRecords(
            Enumerable
                .Range(0, 120)
                .Select(row => new
                {
                    Unit = row / 8,
                    Day = new DateTime(2001, 1, 1).AddMonths(3 * (row % 8)),
                    Y = lon[row],
                })
        );
        JointTestResult joint = WaldTests.Joint(fit, ["college", "income"], StandardErrors.Cr2("state"), [0.9, 0]);
        CovarianceFit covariance = Qmle.Fit(fit.Residuals, places);
        return new()
        {
            ["k-medoids"] = [regions.Cost, .. regions.Partition.Sizes.Select(size => (double)size)],
            ["likelihood"] = [covariance.LogLikelihood, Qmle.LogLikelihood(fit.Residuals, places, new() { Variance = 0.01, Range = 300 })],
            ["matrices"] = [.. Regression.FitMatrices(data["turnout"].ToNumbers(), regressors).Coefficients],
            ["quarterly dates"] = [.. Regression.Fit(records.WithPanel("Unit", "Day"), "Y ~ lag(Y, 2)").Coefficients],
            ["new columns"] =
            [
                .. Regression
                    .Fit(new Dataset(data["turnout"], data["lon"]).With(data["lat"], data["income"]), "turnout ~ lat:income")
                    .Coefficients,
            ],
            ["combination"] = Numbers(WaldTests.Infer(fit, gap, StandardErrors.Cr3(regions.Partition))),
            ["covariance matrix"] = WaldTests.Table(fit, StandardErrors.Hc1).Covariance().ToColumnMajorArray(),
            ["joint"] = [joint.Statistic, joint.PValue, joint.DegreesOfFreedom.Value],
            ["own labels"] = Numbers(
                WaldTests.Infer(fit, "college", StandardErrors.Cr1(Partition.FromLabels(lon.Select(east => (int)east / 5))))
            ),
            ["Conley on a matrix"] = Numbers(WaldTests.Infer(fit, "college", StandardErrors.Conley(Locations.Dissimilarity(distances), 2))),
            ["IM on estimates"] = Numbers(FewClusterTests.Im(estimates)),
            ["CRS on estimates"] = Numbers(FewClusterTests.Crs(estimates, new() { Alpha = 0.1 }, [1, 0.5, 2, 1, 1.5, 0.7, 1])),
            ["estimates by cluster"] =
            [
                .. FewClusterTests.EstimateByCluster(fit, "college", regions.Partition).Estimates.Select(value => value.Value),
            ],
            ["given partitions"] = Numbers(
                PartitionChoice.Infer(fit, "college", places, [regions.Partition, KMedoids.Cluster(places, 9).Partition])
            ),
            ["ignored restarts"] = Numbers(
                LearnedClusters.Infer(fit, "income", places, new() { Partitions = [regions.Partition], Restarts = 2 })
            ),
            ["derived options"] = Numbers(
                FewClusterTests.Infer(fit, "college", regions.Partition, LearnedClustersOptions.Published with { Draws = 500 })
            ),
            ["wild combination"] = Numbers(WildBootstrap.Infer(fit, gap, "state", new() { NullValue = 0.8, Seed = 5 })),
            ["ignored sizes"] = Numbers(ScoreSubsampling.Infer(fit, gap, "state", new() { SubsampleSize = 9, MinSubsampleSize = 12 })),
            ["predicate"] = Numbers(InternalIv.Infer(dynamic, "x", "state", Exclusion.Where((i, j) => years[i] == years[j] + 1))),
            ["pairs"] = Numbers(
                InternalIv.Infer(dynamic, "x", "state", Exclusion.Pairs([(1, 0), (9, 8), (12, 15)]), InternalIvOptions.Published)
            ),
            ["plot"] =
            [
                Plots.Intervals(FewClusterTests.Im(estimates), FewClusterTests.Crs(estimates)).StartsWith("<svg", StringComparison.Ordinal)
                    ? 1
                    : 0,
            ],
        };
    }

    public static double[] Numbers(IInferenceResult result) =>
        [
            .. result
                .Tests.SelectMany(test =>
                    test.ConfidenceSet.Intervals.SelectMany(piece => new[] { piece.Lower, piece.Upper })
                        .Concat([test.Estimate, test.StandardError ?? 0, test.Statistic, test.PValue, test.DegreesOfFreedom ?? 0])
                )
                .Where(double.IsFinite),
        ];
}
