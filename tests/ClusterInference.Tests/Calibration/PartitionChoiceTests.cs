using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Calibration;

[Trait("Speed", "Slow")]
public class PartitionChoiceTests
{
    private static readonly Locations Where = Locations.Planar("east", "north");

    [Theory]
    [InlineData("y ~ w + x | b", "x", Alternative.TwoSided, 7)]
    [InlineData("y ~ w + x", "x", Alternative.Less, 6)]
    [InlineData("y ~ w | endog ~ z", "endog", Alternative.TwoSided, 7)]
    public void The_shortcut_agrees_with_refitting_every_draw(string formula, string coefficient, Alternative alternative, int count)
    {
        const int Refits = 3000;
        Dataset data = Synthetic.Table(2, 150);
        RegressionFit fit = Regression.Fit(data, formula);
        Partition partition = KMedoids.Cluster(Where.ReadFrom(data), count).Partition;
        CalibrationResult result = PartitionChoice.Infer(
            fit,
            coefficient,
            Where,
            [partition],
            new() { Draws = 100_000, Alternative = alternative }
        );

        Target target = Target.Of(fit, coefficient);
        (DampedCosine kernel, double[] scale) = (result.Covariance.Kernel, result.Choice.Scale);
        Matrix<double> sigma = Dense
            .Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers())
            .MapIndexed(
                (i, j, distance) => kernel.Variance * scale[i] * scale[j] * (i == j ? 1 : kernel.Correlation(distance)),
                Zeros.Include
            );
        Matrix<double> errors = sigma.Cholesky().Factor * CreateMatrix.Random<double>(150, Refits, 1);
        RegressionFit[] refits =
        [
            .. errors.EnumerateColumns().Select(error => Regression.Fit(data.With(Column.Numbers("y", error)), formula)),
        ];
        double spacing = Math.Sqrt(CreateVector.Dense(target.Influence) * sigma * CreateVector.Dense(target.Influence));

        foreach (Candidate candidate in result.Candidates)
        {
            double Rejections(double level, Func<int, double> nullValue) =>
                refits
                    .Index()
                    .Average(draw =>
                        FewClusterTests
                            .Infer(
                                draw.Item,
                                coefficient,
                                partition,
                                new()
                                {
                                    Method = candidate.Method,
                                    Form = candidate.Form,
                                    Alternative = alternative,
                                    NullValue = nullValue(draw.Index),
                                    MaxThreads = 1,
                                }
                            )
                            .PValue <= level
                            ? 1.0
                            : 0
                    );
            Rejections(candidate.Threshold.Value, _ => 0).Should().BeApproximately(candidate.Size.Value, 0.013, candidate.ToString());

            // The Anderson-Rubin power is simulated with a first stage common to all clusters, which a refit does not have.
            if (candidate.Form == TestForm.Wald)
                Rejections(candidate.Threshold.Value, draw => (0.25 + draw % 6 / 2.0) * spacing)
                    .Should()
                    .BeApproximately(candidate.Power.Value, 0.025, candidate.ToString());
        }
    }

    [Fact]
    public void The_published_recipe_simulates_cluster_means_of_the_scores()
    {
        Dataset data = Synthetic.Table(2, 150);
        Partition partition = KMedoids.Cluster(Where.ReadFrom(data), 6).Partition;
        RegressionFit fit = Regression.Fit(data, "y ~ x + w");
        CalibrationResult result = PartitionChoice.Infer(
            fit,
            "x",
            Where,
            [partition],
            CalibrationOptions.Published with
            {
                Draws = 100_000,
            }
        );
        DampedCosine kernel = result.Covariance.Kernel;
        Matrix<double> root = Dense
            .Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers())
            .Map(distance => kernel.Variance * kernel.Correlation(distance), Zeros.Include)
            .Cholesky()
            .Factor;
        double white = data.Matrix("x", "1", "w")
            .Estimator()
            .Row(0)
            .PointwiseMultiply(CreateVector.DenseOfEnumerable(fit.Residuals))
            .L2Norm();
        RegressionFit[] means =
        [
            .. (root * CreateMatrix.Random<double>(150, 3000, 1))
                .EnumerateColumns()
                .Select(scores => Regression.Fit(new Dataset(Column.Numbers("s", scores)), "s ~ 1")),
        ];

        foreach (Candidate candidate in result.Candidates)
        {
            means
                .Index()
                .Average(draw =>
                    FewClusterTests
                        .Infer(
                            draw.Item,
                            "(Intercept)",
                            partition,
                            new()
                            {
                                Method = candidate.Method,
                                NullValue = (0.25 + draw.Index % 6 / 2.0) * white,
                                MaxThreads = 1,
                            }
                        )
                        .PValue <= candidate.Threshold
                        ? 1.0
                        : 0
                )
                .Should()
                .BeApproximately(candidate.Power.Value, 0.025, candidate.ToString());
        }
    }

    [Fact]
    public void On_the_counties_both_likelihoods_give_critical_values_within_three_percent()
    {
        RegressionFit fit = Regression.Fit(TestData.Counties, TestData.CountyFormula);
        Locations locations = Locations.Geographic("lon", "lat");
        LearnedClustersResult near = LearnedClusters.Infer(fit, "college", locations);
        LearnedClustersResult exact = LearnedClusters.Infer(
            fit,
            "college",
            locations,
            new() { Likelihood = LikelihoodKind.Exact, Partitions = near.Partitions }
        );

        (near.Covariance.Likelihood, exact.Covariance.Likelihood).Should().Be((LikelihoodKind.NearestNeighbor, LikelihoodKind.Exact));
        static double Critical(Candidate candidate) =>
            ClusterInference.Numerics.Tails.StudentTCritical(candidate.Threshold.Value / 2, candidate.Partition.ClusterCount - 1);
        foreach (
            (Candidate first, Candidate second) in near
                .Candidates.Zip(exact.Candidates)
                .Where(pair => pair.First.Method != FewClusterMethod.Crs)
        )
            Critical(first).ShouldBeNear(Critical(second), 0.03);
    }

    [Theory]
    [InlineData(Alternative.TwoSided, 0.05)]
    [InlineData(Alternative.Greater, 0.1)]
    public void Calibrated_p_values_and_sets_agree(Alternative alternative, double alpha)
    {
        // Fourteen clusters take the sampled sign changes, and a smooth error makes the thresholds bind.
        Dataset data = Synthetic
            .Table(5, 200)
            .Set("y", row => row("y") + 3 * Math.Sin(row("east") / 2))
            .Set("x", row => row("x") + row("east"));
        RegressionFit fit = Regression.Fit(data, "y ~ x + w");
        foreach (int count in (int[])[8, 14])
        {
            Partition partition = KMedoids.Cluster(Where.ReadFrom(data), count).Partition;
            foreach (FewClusterMethod method in Enum.GetValues<FewClusterMethod>())
            {
                var options = new CalibrationOptions
                {
                    Method = method,
                    Alternative = alternative,
                    Alpha = alpha,
                    Draws = 1000,
                };
                Expect.Duality(value => PartitionChoice.Infer(fit, "x", Where, [partition], options with { NullValue = value }).Headline);
            }
        }
    }

    [Fact]
    public void Each_test_takes_its_most_powerful_candidate_at_no_more_than_the_level()
    {
        LearnedClustersResult result = LearnedClusters.Infer(
            Regression.Fit(Synthetic.Table(1, 300), "y ~ x + w"),
            "x",
            Where,
            new() { MostPowerfulMethod = true }
        );
        result.Candidates.Should().HaveCount(3 * 6).And.OnlyContain(candidate => candidate.Size <= 0.05 && candidate.Threshold <= 0.05);
        result
            .Candidates.Where(candidate => candidate.Method != FewClusterMethod.Crs && candidate.NominalSize > 0.05)
            .Should()
            .NotBeEmpty()
            .And.OnlyContain(candidate => candidate.Size == 0.05);
        foreach (CalibratedTest test in result.Details)
        {
            test.Chosen.Power.Should()
                .Be(result.Candidates.Where(candidate => candidate.Method == test.Chosen.Method).Max(candidate => candidate.Power));
            test.Test.RawPValue.Should()
                .Be(FewClusterTests.Infer(result.Fit, "x", test.Chosen.Partition, new() { Method = test.Chosen.Method }).PValue);
            test.Test.PValue.Should().BeGreaterThanOrEqualTo(test.Test.RawPValue);
        }

        result.Details[0].Chosen.Power.Should().Be(result.Candidates.Max(candidate => candidate.Power));
        result.Headline.Warnings.Should().Contain(warning => warning.Message.Contains("OPTI"));
        result.For(FewClusterMethod.Cce).Test.ShouldWarn(WarningKind.MayOverReject);
    }

    [Fact]
    public void A_candidate_that_does_not_identify_the_coefficient_is_out_with_its_reason()
    {
        Dataset data = Synthetic.Table(1).Set("treated", row => row("g") % 2);
        RegressionFit fit = Regression.Fit(data, "y ~ treated + w");
        CalibrationResult result = PartitionChoice.Infer(fit, "treated", Where, ["g", "a"]);
        result
            .Candidates.Where(candidate => candidate.ExclusionReason is not null)
            .Select(candidate => (candidate.Method, candidate.Partition.ClusterCount))
            .Should()
            .Equal((FewClusterMethod.Im, 8), (FewClusterMethod.Crs, 8));
        result.Headline.ClusterCount.Should().Be(5);
        result.ShouldWarn(WarningKind.CandidatesExcluded);
        Expect.Refused(() => PartitionChoice.Infer(fit, "treated", Where, ["g"]), "No candidate partition suits IM*not identified*CCE*");
        PartitionChoice.Infer(fit, "treated", Where, ["g"], new() { Method = FewClusterMethod.Cce }).Tests.Should().ContainSingle();
        Expect.Refused(() => PartitionChoice.Infer(fit, "w", Where, ["g"], new() { MinClusterSize = 30 }), "*fewer than MinClusterSize*");
    }

    [Fact]
    public void Labels_of_a_given_partition_change_nothing() =>
        Expect.ForSeeds(
            seed =>
            {
                TestResult Run(Dataset data) =>
                    PartitionChoice.Infer(Regression.Fit(data, "y ~ x"), "x", Where, ["g"], new() { Draws = 1000 }).Headline;
                Run(Synthetic.Table(seed).Relabelled("g")).ShouldMatch(Run(Synthetic.Table(seed)), 1e-9);
            },
            3
        );
}
