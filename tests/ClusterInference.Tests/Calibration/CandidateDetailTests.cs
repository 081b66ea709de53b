using System.Text.Json;
using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Spatial;
using ClusterInference.Tests.Cli;
using ClusterInference.Tests.Reports;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Calibration;

/// <summary>What a result says about its clusters beyond the tests, and the caller's own alternatives and partitions.</summary>
public class CandidateDetailTests
{
    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly Dataset Data = Synthetic.Table(1, 320);

    // Table 4 of Cao, Hansen, Kozbur and Villacorta, whose errors are clustered by district without CR1's factor G/(G − 1).
    [ExternalDataFact]
    public void The_clusters_errors_and_first_stages_are_the_papers()
    {
        RegressionFit fit = Regression.Fit(TestData.Afghan, TestData.AfghanFormula);
        ClusterEstimates six = LearnedClusters
            .Infer(fit, "attacks", Locations.Planar("lon", "lat").WithTime("round"), LearnedClustersOptions.Published)
            .ClusterEstimates;
        double Factor(int cluster) => Math.Sqrt(six.Partition.Sizes[cluster] / (six.Partition.Sizes[cluster] - 2.0));
        double[] errors = [.. six.StandardErrors.Select((error, cluster) => error.Value / Factor(cluster)).Order()];
        errors[..4].ShouldBeNear([0.071, 0.073, 0.134, 0.617], 2e-3);
        errors[5].ShouldBeNear(2.590, 2e-3);

        // This cluster's error goes with the inverse square of a first stage of 0.02, which magnifies the rounding in our copy of the data.
        errors[4].ShouldBeNear(2.384, 1e-2);
        six.FirstStageStatistics.Select((t, cluster) => Math.Abs(t.Value) * Factor(cluster))
            .Order()
            .ShouldBeNear([0.092, 0.379, 0.573, 0.858, 1.173, 2.402], 2e-3);
    }

    [Theory]
    [InlineData("y ~ x + w | b", "x", ModelFamily.Linear)]
    [InlineData("y ~ w | endog ~ z", "endog", ModelFamily.Linear)]
    [InlineData("I(y > 1) ~ x", "x", ModelFamily.Logit)]
    public void A_clusters_error_is_that_of_its_own_fit(string formula, string coefficient, ModelFamily family)
    {
        var options = new RegressionOptions { Weights = "weight", Family = family };
        RegressionFit[] own = [.. Data.Groups("a").Select(rows => Regression.Fit(Data.SelectRows(rows), formula, options))];
        void Check(Dataset data, StandardErrors errors)
        {
            ClusterEstimates estimates = FewClusterTests.EstimateByCluster(Regression.Fit(data, formula, options), coefficient, "a");
            estimates
                .StandardErrors.Select(error => error.Value)
                .ShouldBeNear(own.Select(fit => WaldTests.Infer(fit, coefficient, errors).StandardError.Value));
            if (coefficient == "endog")
                estimates
                    .FirstStageStatistics.Select(t => t.Value * t.Value)
                    .ShouldBeNear(own.Select(fit => InstrumentTests.FirstStages(fit, errors)[0].Robust.Statistic));
            else
                estimates.FirstStageStatistics.Should().BeNull();
        }

        Check(Data, StandardErrors.Hc1);
        Check(Data.WithPanel("unit", "east"), StandardErrors.Cr1("unit"));
    }

    [Fact]
    public void A_cluster_without_residuals_or_an_estimate_has_no_error()
    {
        Partition clusters = Partition.FromLabels(
            Enumerable
                .Range(0, 320)
                .Select(row =>
                    row switch
                    {
                        0 => 0,
                        < 3 => 1,
                        _ => 2,
                    }
                )
        );
        ClusterEstimates estimates = FewClusterTests.EstimateByCluster(Regression.Fit(Data, "y ~ x"), "x", clusters);
        estimates.Estimates.Select(estimate => estimate.HasValue).Should().Equal(false, true, true);
        estimates.StandardErrors.Select(error => error.HasValue).Should().Equal(false, false, true);
    }

    [Fact]
    public void Balance_and_boundaries_match_a_count()
    {
        LearnedClustersResult result = LearnedClusters.Infer(Regression.Fit(Data, "y ~ x"), "x", Map, new() { Draws = 200 });
        Matrix<double> distances = Dense.Euclidean(Data["east"].ToNumbers(), Data["north"].ToNumbers());
        result.BoundaryDistance.ShouldBeNear(distances.Enumerate().Max() / Math.Sqrt(320), 0.05);
        foreach (Candidate candidate in result.Candidates)
        {
            IReadOnlyList<int> cluster = candidate.Partition.Assignments;
            IEnumerable<int> rows = Enumerable.Range(0, 320);
            candidate.Balance.ShouldBeNear(
                rows.CountBy(row => cluster[row]).Min(pair => pair.Value) * candidate.Partition.ClusterCount / 320.0
            );
            candidate.BoundaryShare.ShouldBeNear(
                rows.Average(a => rows.Any(b => cluster[a] != cluster[b] && distances[a, b] <= result.BoundaryDistance) ? 1.0 : 0)
            );
        }
    }

    [Theory]
    [InlineData("y ~ x + w", "x")]
    [InlineData("y ~ w | endog ~ z", "endog")]
    [Trait("Speed", "Slow")]
    public void Power_is_averaged_over_the_callers_alternatives_in_the_coefficients_unit(string formula, string coefficient)
    {
        Candidate[] Simulate(Dataset data, params double[] distances) =>
            [
                .. PartitionChoice
                    .Infer(Regression.Fit(data, formula), coefficient, Map, ["g"], new() { Draws = 1_000, PowerDistances = distances })
                    .Candidates,
            ];
        double[] Power(Dataset data, params double[] distances) =>
            [.. Simulate(data, distances).Select(candidate => candidate.Power.Value)];

        double[] many = [0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.5];
        double[][] each = [.. many.Select(distance => Power(Data, distance))];
        Power(Data, many).ShouldBeNear(each[0].Select((_, test) => each.Average(power => power[test])));
        Power(Data, 1e-9).ShouldBeNear(Simulate(Data, 1).Select(candidate => candidate.Size.Value), 0.03);
        Power(Data, 100).Should().OnlyContain(power => power == 1);
        Power(Data.Set(coefficient, row => 10 * row(coefficient)).Set("z", row => -row("z") / 7), 0.02).ShouldBeNear(each[4], 0.01);
        Expect.Refused(() => Power(Data, 0.1, -1), "*PowerDistances is -1*");
        Expect.Refused(() => Power(Data), "*PowerDistances is 0*");
    }

    [Fact]
    public void The_tool_takes_partitions_and_alternatives()
    {
        using var shell = new Shell();
        shell.Write("table.csv", Data);
        const string Learn = "learn ./table.csv --formula y~x --coef x --xy east,north --partitions g,a";
        CalibrationResult expected = PartitionChoice.Infer(
            Regression.Fit(Data, "y ~ x"),
            "x",
            Map,
            ["g", "a"],
            new() { PowerDistances = [0.1, 0.3] }
        );
        JsonElement json = shell.Json(Learn + " --power-distances 0.1,0.3");
        json.Number("pValue").ShouldBeNear(expected.Headline.PValue);
        json.List("results")[0].Text("kind").Should().Be("partitionChoice");
        json.List("results")[0].List("candidates")[0].Number("power").ShouldBeNear(expected.Candidates[0].Power);
        json.List("results")[0].List("candidates")[0].Number("boundaryShare").ShouldBeNear(expected.Candidates[0].BoundaryShare);
        json.List("results")[0].List("clusters")[0].Number("standardError").ShouldBeNear(expected.ClusterEstimates.StandardErrors[0]);
        shell.Refuses(Learn + " --max-clusters 5", "--max-clusters has no effect*");
    }
}
