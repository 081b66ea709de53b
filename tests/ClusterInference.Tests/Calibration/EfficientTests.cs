using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ClusterInference.Tests.Calibration;

/// <summary>Local trends, GLS and precision weights, against dense formulas.</summary>
[Trait("Speed", "Slow")]
public class EfficientTests
{
    private static readonly Locations Where = Locations.Planar("east", "north");
    private static readonly LearnedClustersOptions Efficient = LearnedClustersOptions.Efficient with { Draws = 2_000 };

    public static TheoryData<string, string, string, string, string> Models =>
        new()
        {
            { "y ~ w + x", "x", "x 1 w", null, null },
            { "y ~ w + x | b", "x", "x C(b) w", "weight", null },
            { "y ~ x | a + b", "x", "x C(a) c(b)", null, "b" },
            { "y ~ w | endog ~ z", "endog", "z 1 w", "weight", null },
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void The_tests_are_those_of_dense_GLS_with_capped_weights(
        string formula,
        string coefficient,
        string columns,
        string weights,
        string time
    )
    {
        Dataset data = Synthetic.Table(3, 320).Set("y", row => row("y") * (1 + Math.Abs(row("x"))));
        LearnedClustersResult result = LearnedClusters.Infer(
            Regression.Fit(data, formula, new() { Weights = weights }),
            coefficient,
            time is null ? Where : Where.WithTime(time),
            Efficient with
            {
                NullValue = 0.1,
            }
        );

        Vector<double> roots = weights is null ? CreateVector.Dense(320, 1.0) : data.Vector(weights).PointwiseSqrt(),
            logScale = CreateVector.Dense(result.Choice.Scale).PointwiseLog();
        Vector<double> ofWeights = CreateMatrix.DenseOfColumnVectors(CreateVector.Dense(320, 1.0), roots.PointwiseLog()).Hat() * logScale;
        Matrix<double> fitted = data.Covariance(result.Covariance.Kernel, result.Choice.Scale, time),
            working = data.Covariance(result.Covariance.Kernel, [.. ((logScale + ofWeights) / 2).PointwiseExp()], time),
            plain = data.Matrix(columns.Split(' ')).ScaleRows(roots),
            trended = plain.Append(data.Matrix("east", "north").ScaleRows(roots));
        (Vector<double> y, Vector<double> x) = (
            data.Vector("y").PointwiseMultiply(roots),
            data.Vector(coefficient).PointwiseMultiply(roots)
        );

        foreach (CalibratedTest test in result.Details.Take(2))
        {
            int[][] groups = test.Chosen.Partition.Groups();
            Vector<double>[] forms = [.. groups.Select(rows => RandomFields.GlsWeights(trended.Rows(rows), working.Block(rows, rows)))];
            double[] variances = [.. groups.Zip(forms, (rows, form) => form * fitted.Block(rows, rows) * form)];
            double[] capped = [.. variances.Select(variance => Math.Min(1 / variance, variances.Select(other => 1 / other).Median()))];
            double[] Weighted(Vector<double>[] rowWeights, Vector<double> column) =>
                [.. groups.Select((rows, g) => capped[g] * (rowWeights[g] * column.Rows(rows)))];
            double estimate = Weighted(forms, y).Sum() / Weighted(forms, x).Sum();

            test.ClusterEstimates.Estimates.Select(value => value.Value)
                .ShouldBeNear(Weighted(forms, y).Zip(Weighted(forms, x), (a, b) => a / b), 1e-6);
            test.ClusterEstimates.Weights.ShouldBeNear(capped.Select(weight => weight / capped.Sum()), 1e-6);
            test.Test.Estimate.Should().BeApproximately(estimate, 1e-6 * Math.Sqrt(variances.Min()));
            double[] evidence = Weighted(forms, y - 0.1 * x);
            test.Test.RawPValue.ShouldBeNear(
                test.Chosen.Method == FewClusterMethod.Im ? RandomFields.TTest(evidence) : RandomFields.SignTest(evidence),
                1e-5
            );
            if (test != result.Details[0])
                continue;

            Vector<double>[] leastSquares = [.. groups.Select(rows => plain.Rows(rows).Estimator().Row(0))];
            result.PlainEstimate.ShouldBeNear(Weighted(leastSquares, y).Sum() / Weighted(leastSquares, x).Sum(), 1e-6);
            result.DisagreementPValue.ShouldBeNear(
                RandomFields.TTest(Weighted([.. leastSquares.Zip(forms, (a, b) => a - b)], y - estimate * x)),
                1e-4
            );
            test.ClusterEstimates.StandardErrors.Select(error => error.Value)
                .ShouldBeNear(groups.Select((rows, g) => Math.Sqrt(variances[g]) / Math.Abs(forms[g] * x.Rows(rows))), 1e-6);
        }
    }

    [Fact]
    public void Simulated_size_and_power_under_weights_match_drawing_whole_fields()
    {
        const int Draws = 6_000;
        Dataset data = Synthetic.Table(2, 200).Set("x", row => row("x") * Math.Exp(0.3 * row("east")));
        Partition partition = KMedoids.Cluster(Where.ReadFrom(data), 7).Partition;
        var options = new CalibrationOptions
        {
            PrecisionWeights = true,
            CalibrateForTrend = false,
            Draws = 100_000,
            PowerDistances = [0.06],
        };
        CalibrationResult result = PartitionChoice.Infer(Regression.Fit(data, "y ~ x"), "x", Where, [partition], options);
        Matrix<double> errors =
            data.Covariance(result.Covariance.Kernel, result.Choice.Scale).Cholesky().Factor * CreateMatrix.Random<double>(200, Draws, 1);
        Vector<double>[] estimates =
        [
            .. partition.Groups().Select(rows => data.Matrix("x", "1").Rows(rows).Estimator().Row(0) * errors.Rows(rows)),
        ];
        result.ClusterEstimates.Weights.Min().Should().BeLessThan(0.05);

        foreach (Candidate candidate in result.Candidates.Take(2))
        {
            Func<IEnumerable<double>, double> test = candidate.Method == FewClusterMethod.Im ? RandomFields.TTest : RandomFields.SignTest;
            double Rejections(double shift) =>
                Enumerable
                    .Range(0, Draws)
                    .Average(draw =>
                        test(estimates.Select((b, g) => result.ClusterEstimates.Weights[g] * (b[draw] + shift))) <= candidate.Threshold
                            ? 1.0
                            : 0
                    );
            Rejections(0).Should().BeApproximately(candidate.Size.Value, 0.01);
            Rejections(0.06).Should().BeApproximately(candidate.Power.Value, 0.02).And.BeInRange(0.2, 0.9);
        }
    }

    [Fact]
    public void Local_trends_alone_are_the_coordinates_as_controls()
    {
        // These longitudes cross the date line, where the column as it is written jumps.
        Dataset data = Synthetic
            .Table(1, 300)
            .Set("east", row => 175 + row("east"))
            .Set("lon", row => row("east") > 180 ? row("east") - 360 : row("east"));
        LearnedClustersResult result = LearnedClusters.Infer(
            Regression.Fit(data, "y ~ x + w"),
            "x",
            Locations.Geographic("lon", "north"),
            new() { LocalTrends = true }
        );
        TestResult controlled = FewClusterTests.Infer(Regression.Fit(data, "y ~ x + w + east + north"), "x", result.Partition);
        result.Headline.RawPValue.ShouldBeNear(controlled.PValue);
        result.Headline.StandardError.ShouldBeNear(controlled.StandardError);
        result.ClusterEstimates.Weights.Should().BeNull();
    }

    [Fact]
    public void With_local_trends_a_mean_is_still_the_clusters_mean()
    {
        Dataset data = Synthetic.Table(1, 200).Set("y", row => row("y") + row("east"));
        LearnedClustersResult result = LearnedClusters.Infer(
            Regression.Fit(data, "y ~ 1"),
            "(Intercept)",
            Where,
            new() { LocalTrends = true }
        );
        result
            .ClusterEstimates.Estimates.Select(value => value.Value)
            .ShouldBeNear(result.Partition.Groups().Select(rows => data.Vector("y").Rows(rows).Average()));
        result.ShouldNotWarn(WarningKind.EstimatesDisagree);
    }

    [Fact]
    public void Local_trends_do_not_narrow_a_test_whose_statistic_they_leave_alone()
    {
        Dataset data = Synthetic
            .Table(1, 300)
            .WithFields(distance => 0.9 * Math.Exp(-distance / 3), 2, "y")
            .Set("y", row => row("y") + 0.1 * row("east"));
        Grouping[] partition = [KMedoids.Cluster(Where.ReadFrom(data), 6).Partition];
        IReadOnlyList<TestResult> Run(bool trends) =>
            PartitionChoice
                .Infer(
                    Regression.Fit(data, "y ~ 1"),
                    "(Intercept)",
                    Where,
                    partition,
                    new() { LocalTrends = trends, CalibrateForTrend = false }
                )
                .Tests;
        foreach ((TestResult local, TestResult plain) in Run(true).Zip(Run(false)).Where(pair => pair.First.StandardError is not null))
            (local.ConfidenceSet.Upper - local.Estimate).Should().BeGreaterThan(0.95 * (plain.ConfidenceSet.Upper - plain.Estimate));
    }

    [Fact]
    public void A_plane_in_the_outcome_does_not_move_the_Anderson_Rubin_form()
    {
        Dataset data = Synthetic.Table(4, 300).Set("z", row => row("z") + 0.2 * row("north"));
        TestResult Run(Dataset table) =>
            LearnedClusters.Infer(Regression.Fit(table, "y ~ w | endog ~ z"), "endog", Where, Efficient).Headline;
        Run(data.Set("y", row => row("y") + 2 * row("north"))).ShouldMatch(Run(data), 1e-3);
    }

    [Fact]
    public void A_regressor_that_is_a_coordinate_or_nearly_one_says_so()
    {
        Dataset data = Synthetic.Table(1, 300).Set("near", row => row("east") + 0.02 * row("x")).Set("z", row => row("east") + row("z"));
        LearnedClusters
            .Infer(Regression.Fit(data, "y ~ near"), "near", Where, Efficient)
            .Warnings.Should()
            .Contain(warning => warning.Message.Contains("explains 99% of 'near'"));
        LearnedClusters.Infer(Regression.Fit(data, "y ~ w | east ~ z"), "east", Where, Efficient).ShouldWarn(WarningKind.SettingIgnored);
    }

    [Fact]
    public void Nearest_neighbour_GLS_is_unbiased_and_nearly_as_precise_as_exact_GLS()
    {
        Dataset data = Synthetic.Table(1, 900).WithFields(distance => 0.95 * Math.Exp(-distance / 3), 1, "x", "y");
        RegressionFit fit = Regression.Fit(data, "y ~ x + w | a");
        Partition partition = KMedoids.Cluster(Where.ReadFrom(data), 4).Partition;
        Target target = Target.Of(fit, "x");
        Sites sites = Where.Resolve(fit.Sample);
        using ErrorModel errors = ErrorModel.OfResiduals(
            target,
            sites,
            new() { Likelihood = LikelihoodKind.NearestNeighbor },
            withPlane: true
        );
        Vector<double> influence = CreateVector.Dense(
            new ClusterFits(target, partition, new RefinedEstimator(sites, errors)).Influence(TestForm.Wald)
        );
        Matrix<double> working = data.Covariance(errors.Covariance.Kernel, [.. errors.Scale.Select(Math.Sqrt)]);
        foreach (int[] rows in partition.Groups())
        {
            (Matrix<double> regressors, Matrix<double> block) = (
                data.Matrix("x", "w", "east", "north", "C(a)").Rows(rows),
                working.Block(rows, rows)
            );
            (Vector<double> ours, Vector<double> best) = (influence.Rows(rows), RandomFields.GlsWeights(regressors, block));
            (ours * regressors).ShouldBeNear([1, .. new double[8]], 1e-10);
            (ours * block * ours / (best * block * best)).Should().BeInRange(1, 1.02);
        }
    }

    [Theory]
    [InlineData("y ~ x + w", "x", LikelihoodKind.Exact)]
    [InlineData("y ~ x + w | g + a", "x", LikelihoodKind.NearestNeighbor)]
    [InlineData("y ~ w | endog ~ z", "endog", LikelihoodKind.Exact)]
    public void Row_order_labels_units_controls_and_threads_change_nothing(string formula, string coefficient, LikelihoodKind likelihood) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 260);
                LearnedClustersOptions options = Efficient with { Likelihood = likelihood };
                TestResult[] Run(Dataset table, int threads = 2) =>
                    [
                        .. LearnedClusters
                            .Infer(Regression.Fit(table, formula), coefficient, Where.WithTime("b"), options with { MaxThreads = threads })
                            .Tests.Select(test => test with { Options = options }),
                    ];
                TestResult[] first = Run(data);
                void Same(Dataset table, double scale = 1) =>
                    Run(table).Zip(first).Should().AllSatisfy(pair => pair.First.ShouldMatch(pair.Second, 1e-4, scale));

                Run(data, 1).Should().Equal(first);
                Same(data.Shuffled(seed).Relabelled("g"));
                Same(data.Set("y", row => row("y") + 40 * row("w") - 7));
                Same(
                    data.Set("y", row => 1e6 * row("y"))
                        .Set(coefficient, row => row(coefficient) / 100)
                        .Set("east", row => 1609 * row("east") + 1e6)
                        .Set("north", row => 1609 * row("north")),
                    1e8
                );
            },
            2
        );

    [Fact]
    public void A_plane_in_the_outcome_changes_neither_IM_nor_CRS()
    {
        Dataset data = Synthetic.Table(1, 300);
        TestResult[] Run(Dataset table) =>
            [.. LearnedClusters.Infer(Regression.Fit(table, "y ~ x + w"), "x", Where, Efficient).Tests.Take(2)];
        Run(data.Set("y", row => row("y") + 5 * row("east") - row("north")))
            .Zip(Run(data))
            .Should()
            .AllSatisfy(pair => pair.First.ShouldMatch(pair.Second, 1e-4));
    }

    [Fact]
    public void Absorbed_effects_give_the_same_test_as_dummies()
    {
        Dataset data = Synthetic.Table(1, 300);
        TestResult Run(string formula) => LearnedClusters.Infer(Regression.Fit(data, formula), "x", Where, Efficient).Headline;
        Run("y ~ x | a + b").ShouldMatch(Run("y ~ x + C(a) + C(b)"), 1e-5);
    }

    [Theory]
    [InlineData(FewClusterMethod.Im, Alternative.TwoSided)]
    [InlineData(FewClusterMethod.Im, Alternative.Less)]
    [InlineData(FewClusterMethod.Crs, Alternative.TwoSided)]
    [InlineData(FewClusterMethod.Crs, Alternative.Greater)]
    public void The_set_inverts_the_test(FewClusterMethod method, Alternative alternative)
    {
        Dataset data = Synthetic.Table(4, 140);
        RegressionFit fit = Regression.Fit(data, "y ~ x");
        LearnedClustersOptions options = Efficient with
        {
            Method = method,
            Alternative = alternative,
            Partitions = [KMedoids.Cluster(Where.ReadFrom(data), 8).Partition],
        };
        Expect.Duality(value => LearnedClusters.Infer(fit, "x", Where, options with { NullValue = value }).Headline);
    }

    [Fact]
    public void Measurement_error_makes_GLS_disagree_with_least_squares()
    {
        Dataset data = Synthetic
            .Table(1, 500)
            .WithFields(distance => Math.Exp(-distance / 3), 1, "x", "e")
            .Set("y", row => row("x") + 0.3 * row("e"))
            .Set("noisy", row => row("x") + 0.3 * row("v"));
        LearnedClustersResult Run(string regressor) =>
            LearnedClusters.Infer(Regression.Fit(data, "y ~ " + regressor), regressor, Where, Efficient);
        Run("x").ShouldNotWarn(WarningKind.EstimatesDisagree);
        LearnedClustersResult noisy = Run("noisy");
        noisy
            .Headline.Warnings.Should()
            .Contain(warning => warning.Kind == WarningKind.EstimatesDisagree && warning.Message.Contains("measurement error"));
        noisy.Headline.Estimate.Should().BeLessThan(noisy.PlainEstimate.Value);
        noisy.ToString().Should().Contain("Plain estimate on the same clusters");
    }

    [Fact]
    public void What_it_cannot_serve_is_refused_or_named()
    {
        Dataset data = Synthetic.Table(1, 200);
        LearnedClustersResult Run(string formula, string coefficient, LearnedClustersOptions options) =>
            LearnedClusters.Infer(Regression.Fit(data, formula), coefficient, Where, options);
        RegressionFit logit = Regression.Fit(data, "I(y > 1) ~ x", new() { Family = ModelFamily.Logit });
        Expect.Refused(
            () => LearnedClusters.Infer(logit, "x", Where, Efficient),
            "LocalTrends, ClusterGls and PrecisionWeights cannot be used*not linear*"
        );
        Expect.Refused(() => Run("y ~ w | endog ~ z + z2", "endog", Efficient), "*Wald form of 2SLS*");
        Expect.Refused(() => Run("y ~ w | endog ~ z", "w", new() { ClusterGls = true }), "ClusterGls cannot be used*Wald form*");
        Expect.Refused(
            () => Run("y ~ x", "x", LearnedClustersOptions.Published with { PrecisionWeights = true }),
            "*Set Model to Residuals*"
        );
        Run("y ~ x + east", "east", Efficient)
            .Warnings.Should()
            .Contain(warning => warning.Message.StartsWith("LocalTrends had no effect"));
        Run("y ~ x", "x", Efficient with { Method = FewClusterMethod.Cce }).Headline.ShouldWarn(WarningKind.SettingIgnored);
        LearnedClusters.Infer(logit, "x", Where, new() { SmoothKernels = true }).Covariance.Options.SmoothKernels.Should().BeTrue();
    }
}
