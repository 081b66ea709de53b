using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ClusterInference.Tests.FewClusters;

public class FewClusterTestsTests
{
    private static readonly double[] PaperEstimates =
    [
        -1.4978483991,
        0.021096944665,
        0.062678474286,
        0.054189077864,
        0.084838254135,
        -0.17904370043,
    ];

    [ExternalDataFact]
    public void The_papers_Tables_4_and_5_come_out_of_our_own_clusters()
    {
        RegressionFit fit = Regression.Fit(TestData.Afghan, TestData.AfghanFormula);
        Partition six = KMedoids.Cluster(Locations.Planar("lon", "lat").ReadFrom(TestData.Afghan), 6).Partition;
        TestResult Test(FewClusterMethod method) =>
            FewClusterTests.Infer(fit, "attacks", six, FewClusterOptions.Published with { Method = method });

        WaldTests.Infer(fit, "attacks", StandardErrors.Cr1("district")).StandardError.ShouldBeNear(0.060731340969);
        six.Sizes.Select(rows => rows / 2).Order().Should().Equal(18, 22, 23, 31, 48, 63);
        ClusterEstimates estimates = FewClusterTests.EstimateByCluster(fit, "attacks", six);
        estimates.Estimates.Select(estimate => estimate.Value).Order().ShouldBeNear(PaperEstimates.Order());
        estimates.FirstStages.Order().ShouldBeNear([-0.020, 0.098, 0.132, 0.272, 0.420, 0.432], 2e-3);
        Test(FewClusterMethod.Im).ShouldMatch(FewClusterTests.Im(PaperEstimates));
        Test(FewClusterMethod.Crs).ShouldMatch(FewClusterTests.Crs(PaperEstimates));
        TestResult cce = Test(FewClusterMethod.Cce);
        cce.StandardError.ShouldBeNear(0.11220946169);
        (Math.Round(cce.Statistic, 3), Math.Round(cce.PValue, 3)).Should().Be((-1.291, 0.253));
        FewClusterTests.Infer(fit, "attacks", six).PValue.ShouldBeNear(0.57572519323);
    }

    [Fact]
    public void The_papers_six_estimates_give_its_tests()
    {
        TestResult im = FewClusterTests.Im(PaperEstimates),
            crs = FewClusterTests.Crs(PaperEstimates);
        im.Statistic.ShouldBeNear(-0.95357567844);
        im.PValue.ShouldBeNear(0.38409018371);
        im.ConfidenceSet.Ends().ShouldBeNear([-0.89565341967, 0.41095697015]);
        crs.PValue.Should().Be(0.5625);
        crs.ConfidenceSet.Ends().ShouldBeNear([-1.4978483991, 0.084838254135]);
    }

    [Theory]
    [InlineData(Alternative.TwoSided, false)]
    [InlineData(Alternative.TwoSided, true)]
    [InlineData(Alternative.Greater, false)]
    [InlineData(Alternative.Greater, true)]
    [InlineData(Alternative.Less, false)]
    [InlineData(Alternative.Less, true)]
    public void Vector_tests_match_their_definitions_and_their_sets(Alternative alternative, bool instrumented) =>
        Expect.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                int count = random.Next(6, 11);
                double[] levels = [.. Normal.Samples(random, 0.5, 1).Take(count)];
                double[] slopes = instrumented ? [.. Normal.Samples(random, random.Next(-2, 3) / 2.0, 1).Take(count)] : null;
                double[] values = [.. levels.Select((level, g) => Math.Sign(slopes?.Sum() ?? 1) * (level - 0.2 * (slopes?[g] ?? 1)))];
                double Oriented(double statistic) =>
                    alternative switch
                    {
                        Alternative.Greater => statistic,
                        Alternative.Less => -statistic,
                        _ => Math.Abs(statistic),
                    };
                double[] flips =
                [
                    .. Enumerable
                        .Range(0, 1 << count)
                        .Select(signs => Oriented(values.Select((value, g) => (signs >> g) % 2 == 0 ? value : -value).Sum())),
                ];
                TestOptions At(double value) => new() { NullValue = value, Alternative = alternative };

                TestResult crs = FewClusterTests.Crs(levels, At(0.2), slopes);
                crs.PValue.Should().Be(flips.Count(flip => flip >= flips[0]) / (double)flips.Length);
                crs.RandomizedRejectionProbability.ShouldBeNear(
                    Math.Clamp((0.05 * flips.Length - flips.Count(flip => flip > flips[0])) / flips.Count(flip => flip == flips[0]), 0, 1)
                );
                FewClusterTests
                    .Im(levels, At(0.2), slopes)
                    .PValue.ShouldBeNear(
                        (alternative == Alternative.TwoSided ? 2 : 1)
                            * StudentT.CDF(0, 1, count - 1, -Oriented(Math.Sqrt(count) * values.Mean() / values.StandardDeviation()))
                    );
                Expect.Duality(value => FewClusterTests.Crs(levels, At(value), slopes));
                Expect.Duality(value => FewClusterTests.Im(levels, At(value), slopes));
            },
            25
        );

    [Fact]
    public void Sign_changes_that_tie_within_rounding_count() =>
        FewClusterTests
            .Crs([0.1, 0.2, -0.3, 1, 1, 1])
            .PValue.Should()
            .Be(FewClusterTests.Crs([1, 2, -3, 10, 10, 10]).PValue)
            .And.Be(5.0 / 32);

    [Fact]
    [Trait("Speed", "Slow")]
    public void On_binary_data_the_CRS_p_value_and_set_agree_at_exact_ties() =>
        Expect.ForSeeds(
            seed =>
            {
                foreach (double value in (double[])[0, 0.1, 0.2, 0.6])
                {
                    TestResult test = FewClusterTests.Infer(
                        Regression.Fit(Synthetic.Binary(seed, 8, 10), "y ~ x"),
                        "x",
                        "g",
                        new() { Method = FewClusterMethod.Crs, NullValue = value }
                    );
                    test.Rejects.Should().Be(!test.ConfidenceSet.Contains(value));
                    test.ConfidenceSet.Ends().Should().OnlyContain(end => end == 0 || Math.Abs(end) > 1e-6);
                }
            },
            200
        );

    [Fact]
    public void An_outcome_that_is_constant_within_clusters_is_not_tested_on_rounding_error() =>
        FewClusterTests
            .Infer(Regression.Fit(Synthetic.Table(1).Set("y", row => Math.Sqrt(row("g") + 2)), "y ~ x"), "x", "g")
            .ShouldWarn(WarningKind.ZeroVariance);

    [Fact]
    public void Below_six_clusters_CRS_cannot_reject_and_says_why()
    {
        TestResult test = FewClusterTests.Crs([5, 6, 7, 8, 9]);
        (test.PValue, test.ConfidenceSet).Should().Be((1.0 / 16, ConfidenceSet.WholeLine));
        test.RandomizedRejectionProbability.ShouldBeNear(0.8);
        test.ShouldWarn(WarningKind.CannotReject);
    }

    [Fact]
    public void Sampled_sign_changes_are_near_the_t_test_and_ignore_order()
    {
        double[] estimates = [.. Normal.Samples(new Random(2), 0.2, 1).Take(45)];
        TestResult test = FewClusterTests.Crs(estimates);
        test.PValue.Should().BeApproximately(FewClusterTests.Im(estimates).PValue, 0.01);
        FewClusterTests.Crs(estimates.Reverse()).ShouldMatch(test, 1e-12);
        FewClusterTests.Crs(estimates, new() { NullValue = 100 }).PValue.Should().Be(1e-5, "the identity is always among the draws");
    }

    [Fact]
    public void IM_warns_beyond_its_theory()
    {
        FewClusterTests.Im(PaperEstimates, new() { Alpha = 0.1 }).ShouldWarn(WarningKind.LevelBeyondTheory);
        FewClusterTests.Im(PaperEstimates, new() { Alpha = 0.08 }).ShouldNotWarn(WarningKind.LevelBeyondTheory);
    }

    [Theory]
    [InlineData("y ~ x + w + unit + g", "x")]
    [InlineData("y ~ x + w | b", "x")]
    [InlineData("y ~ w | endog ~ z", "endog")]
    [InlineData("y ~ w | b | endog ~ z + z2", "endog")]
    [InlineData("y ~ w | endog ~ z", "w")]
    public void Cluster_estimates_are_separate_regressions(string formula, string coefficient)
    {
        Dataset data = Synthetic.Table(1, 200);
        var weighted = new RegressionOptions { Weights = "weight" };
        FewClusterTests
            .EstimateByCluster(Regression.Fit(data, formula, weighted), coefficient, "g")
            .Estimates.Select(estimate => estimate.Value)
            .ShouldBeNear(data.Groups("g").Select(rows => Regression.Fit(data.SelectRows(rows), formula, weighted)[coefficient]), 1e-9);
    }

    [Theory]
    [InlineData(FewClusterMethod.Im)]
    [InlineData(FewClusterMethod.Crs)]
    [InlineData(FewClusterMethod.Cce)]
    public void The_Anderson_Rubin_form_tests_the_instrument_on_the_null_residual(FewClusterMethod method) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 200);
                var options = new FewClusterOptions { Method = method };
                TestResult At(double value) =>
                    FewClusterTests.Infer(
                        Regression.Fit(data, "y ~ w | unit | endog ~ z"),
                        "endog",
                        "g",
                        options with
                        {
                            NullValue = value,
                        }
                    );
                At(0.3)
                    .PValue.ShouldBeNear(
                        FewClusterTests.Infer(Regression.Fit(data, "y - 0.3*endog ~ w + z | unit"), "z", "g", options).PValue
                    );
                Expect.Duality(At);
            },
            4
        );

    [Fact]
    public void A_coefficient_collinear_with_a_control_in_one_cluster_is_not_identified_there()
    {
        Dataset data = Synthetic.Table(1).Set("w", row => row("g") == 3 ? 2 * row("x") : row("w"));
        Expect.Refused(() => FewClusterTests.Infer(Regression.Fit(data, "y ~ x + w"), "x", "g"), "'x' is not identified in cluster '3'*");
    }

    [Fact]
    public void Degenerate_input_gives_a_warning_or_an_error_and_never_NaN()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1).Set("one", _ => 1).Set("y", row => 2 * row("x")), "y ~ x");
        foreach (FewClusterMethod method in Enum.GetValues<FewClusterMethod>())
        {
            TestResult test = FewClusterTests.Infer(fit, "x", "b", new() { Method = method });
            test.PValue.Should().Be(1);
            test.Warnings.Select(warning => warning.Kind)
                .Should()
                .Contain([WarningKind.PerfectFit, WarningKind.ZeroVariance, WarningKind.FewClusters]);
        }

        Expect.Refused(() => FewClusterTests.Infer(fit, "x", "one"), "'one' puts every fitted row in one cluster*");
        Expect.Refused(() => FewClusterTests.Infer(fit, "x", "g", new() { Form = TestForm.AndersonRubin }), "*exactly one instrument*");
        Expect.Refused(() => FewClusterTests.Im([1.0]), "*at least two*");
        Expect.Refused(() => FewClusterTests.Im([1.0, 2], new() { Alpha = 0.95 }), "Alpha is 0.95*0.05*");
    }
}
