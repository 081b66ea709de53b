using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ClusterInference.Tests.Variance;

public class WaldTestsTests
{
    private static readonly RegressionOptions Weighted = new() { Weights = "weight" };

    private static readonly StandardErrors[] Every =
    [
        StandardErrors.Classical,
        StandardErrors.Hc0,
        StandardErrors.Hc1,
        StandardErrors.Hc2,
        StandardErrors.Hc3,
        StandardErrors.Cr0("g"),
        StandardErrors.Cr1("g"),
        StandardErrors.Cr2("g"),
        StandardErrors.Cr3("g"),
        StandardErrors.TwoWay("g", "a"),
        StandardErrors.Conley(Locations.Planar("east", "north"), 2),
    ];

    [Theory]
    [InlineData("y ~ x + w", "x")]
    [InlineData("y ~ w | unit + a | endog ~ z + z2", "endog")]
    public void Order_labels_units_weights_scale_controls_and_threads_change_nothing(string formula, string coefficient) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed);
                Dataset other = data.Set("y", row => 1e5 * (row("y") + 30 * row("w")))
                    .Set(coefficient, row => 1e8 * row(coefficient))
                    .Set("weight", row => 7 * row("weight"))
                    .Shuffled(seed)
                    .Relabelled("g");
                foreach (StandardErrors errors in Every)
                {
                    WaldTests
                        .Infer(Regression.Fit(other, formula, Weighted), coefficient, errors, new() { MaxThreads = 1 })
                        .ShouldMatch(
                            WaldTests.Infer(Regression.Fit(data, formula, Weighted), coefficient, errors, new() { MaxThreads = 3 }),
                            1e-7,
                            1e-3
                        );
                }
            },
            4
        );

    [Theory]
    [InlineData("unit", "C(unit)", "g")]
    [InlineData("a", "C(a)", "g")]
    [InlineData("unit + a + b", "C(unit) + C(a) + C(b)", "g")]
    [InlineData("unit + b", "C(unit) + C(b)", "a")]
    [InlineData("a^b + g", "C(a):C(b) + C(g)", "unit")]
    public void Absorbed_effects_equal_explicit_dummies(string effects, string dummies, string clusters) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed);
                foreach (string instruments in (string[])["", " | endog ~ z + z2"])
                {
                    RegressionFit absorbed = Regression.Fit(data, $"y ~ x | {effects}{instruments}", Weighted),
                        spelled = Regression.Fit(data, $"y ~ x + {dummies}{instruments}", Weighted);
                    foreach (
                        StandardErrors errors in (StandardErrors[])
                            [.. Every[..5], StandardErrors.Cr0(clusters), StandardErrors.Cr2(clusters), StandardErrors.Cr3(clusters)]
                    )
                    {
                        TestResult test = WaldTests.Infer(spelled, "x", errors);
                        WaldTests.Infer(absorbed, "x", errors).ShouldMatch(test);
                        test.ShouldNotWarn(WarningKind.FullLeverage);
                    }
                }
            },
            3
        );

    [Fact]
    public void CR1_counts_absorbed_levels_unless_they_are_nested()
    {
        Dataset data = Synthetic.Table(1);
        double Multiplier(string formula) =>
            Math.Pow(
                WaldTests.Infer(Regression.Fit(data, formula), "x", StandardErrors.Cr1("g")).StandardError.Value
                    / WaldTests.Infer(Regression.Fit(data, formula), "x", StandardErrors.Cr0("g")).StandardError.Value,
                2
            )
            * 7
            / 8;
        Multiplier("y ~ x | a").ShouldBeNear(119.0 / (120 - 6));
        Multiplier("y ~ x | unit").ShouldBeNear(119.0 / (120 - 2));
        Multiplier("y ~ x | unit + g + a").ShouldBeNear(119.0 / (120 - 6));
    }

    [Theory]
    [InlineData("y ~ x + w")]
    [InlineData("y ~ x + w | unit + a")]
    [InlineData("y ~ x | a | endog ~ z + z2")]
    [InlineData("y ~ x | g | endog ~ z:C(g)")]
    [InlineData("y ~ x | endog ~ z + I(g == 3) + I((g == 5)*z2)")]
    [InlineData("y ~ x | unit | endog + w ~ z + z2 + v + east")]
    public void CR3_and_the_leave_out_estimates_equal_refitting_without_each_cluster(string formula) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed);
                RegressionFit fit = Regression.Fit(data, formula, Weighted);
                RegressionFit[] without =
                [
                    .. data.Groups("g")
                        .Select(rows => Regression.Fit(data.SelectRows(Enumerable.Range(0, 120).Except(rows)), formula, Weighted)),
                ];
                foreach (TestResult test in WaldTests.Table(fit, StandardErrors.Cr3("g")).Tests)
                {
                    test.StandardError.ShouldBeNear(
                        Math.Sqrt(7.0 / 8 * without.Sum(refit => Math.Pow(refit[test.Coefficient] - test.Estimate, 2)))
                    );
                    ClusterDiagnostics
                        .Compute(fit, test.Coefficient, "g")
                        .Clusters.Select(cluster => cluster.EstimateWithout.Value)
                        .ShouldBeNear(without.Select(refit => refit[test.Coefficient]));
                }
            },
            3
        );

    [Theory]
    [InlineData("")]
    [InlineData(" | e ~ z")]
    public void Many_small_leverages_equal_those_of_explicit_dummies(string instruments)
    {
        // Absorbed, the years make each block wide and its series is summed. As dummies they go through the decomposition.
        var random = new Random(1);
        Dataset data = Dataset
            .FromRecords(
                Enumerable
                    .Range(0, 6_000)
                    .Select(row => new
                    {
                        g = row / 40,
                        year = random.Next(16),
                        x = random.NextDouble(),
                        z = random.NextDouble(),
                        u = random.NextDouble(),
                        weight = 1 + random.NextDouble(),
                    })
            )
            .With("e", "z + u")
            .With("y", "x + e + u * (1 + x)");
        foreach (StandardErrors errors in new[] { StandardErrors.Cr2("g"), StandardErrors.Cr3("g") })
        {
            TestResult Test(string formula) =>
                WaldTests.Infer(Regression.Fit(data, formula + instruments, Weighted), "x", errors, new() { NullValue = 1.4 });
            Test("y ~ x | g + year").StandardError.ShouldBeNear(Test("y ~ x + C(year) | g").StandardError, 1e-11);
            Test("y ~ x | g + year").DegreesOfFreedom.ShouldBeNear(Test("y ~ x + C(year) | g").DegreesOfFreedom, 1e-11);
        }
    }

    [Fact]
    public void Clusters_of_one_row_equal_the_HC_estimates()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1), "y ~ x + w | a", Weighted);
        Partition rows = Partition.FromLabels(Enumerable.Range(0, 120));
        double Error(StandardErrors errors) => WaldTests.Infer(fit, "x", errors).StandardError.Value;
        Error(StandardErrors.Cr0(rows)).ShouldBeNear(Error(StandardErrors.Hc0));
        Error(StandardErrors.Cr1(rows)).ShouldBeNear(Error(StandardErrors.Hc1));
        Error(StandardErrors.Cr2(rows)).ShouldBeNear(Error(StandardErrors.Hc2));
        Error(StandardErrors.Cr3(rows)).ShouldBeNear(Error(StandardErrors.Hc3) * Math.Sqrt(119.0 / 120));
    }

    [Fact]
    public void CR2_on_clusters_of_100000_rows_equals_Welchs_test_on_their_means()
    {
        var random = new Random(1);
        IEnumerable<int> clusters = Enumerable.Range(0, 700_000).Select(row => row % 7);
        var data = new Dataset(
            Column.Numbers("g", clusters),
            Column.Numbers("treated", clusters.Select(g => g < 3 ? 1 : 0)),
            Column.Numbers("y", clusters.Select(g => Math.Sin(g) + random.NextDouble()))
        );
        double[] y = data["y"].ToNumbers(),
            means = [.. data.Groups("g").Select(rows => rows.Average(row => y[row]))];
        TestResult test = WaldTests.Infer(Regression.Fit(data, "y ~ treated"), "treated", StandardErrors.Cr2("g"));
        test.StandardError.ShouldBeNear(Math.Sqrt(means[..3].Variance() / 3 + means[3..].Variance() / 4));
        test.DegreesOfFreedom.ShouldBeNear(Math.Pow(1.0 / 3 + 1.0 / 4, 2) / (1.0 / 9 / 2 + 1.0 / 16 / 3));
    }

    [Theory]
    [InlineData(ConleyKernel.Bartlett, null)]
    [InlineData(ConleyKernel.Bartlett, 1.0)]
    [InlineData(ConleyKernel.Uniform, 0.0)]
    [InlineData(ConleyKernel.Uniform, 2.0)]
    [Trait("Speed", "Slow")]
    public void Conley_on_a_panel_equals_the_sum_over_all_pairs(ConleyKernel kernel, double? lags)
    {
        // A lattice in steps of 0.1, so that many pairs lie exactly at the cutoff.
        Dataset data = Synthetic
            .Table(1, 600)
            .Set("east", row => Math.Round(2 * row("east")) * 0.1)
            .Set("north", row => Math.Round(row("north")) * 0.1);
        RegressionFit fit = Regression.Fit(data, "y ~ w | endog ~ z");
        Matrix<double> distances = Dense.Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers()),
            gaps = Dense.Euclidean(data["a"].ToNumbers());
        Matrix<double> weights = distances.MapIndexed(
            (i, j, distance) =>
                distance > 0.2 + 1e-9 || gaps[i, j] > lags ? 0
                : kernel == ConleyKernel.Uniform ? 1
                : (1 - distance / 0.2) * (1 - gaps[i, j] / (lags + 1) ?? 1),
            Zeros.Include
        );
        Matrix<double> scores = data.Matrix("1", "w", "endog")
            .TwoStage(data.Matrix("1", "w", "z"))
            .Transpose()
            .ScaleRows(CreateVector.DenseOfEnumerable(fit.Residuals));
        foreach (Locations locations in (Locations[])[Locations.Planar("east", "north"), Locations.Dissimilarity(distances)])
            WaldTests
                .Table(fit, StandardErrors.Conley(locations.WithTime("a"), 0.2, kernel, lags))
                .Covariance()
                .Enumerate()
                .ShouldBeNear((scores.Transpose() * weights * scores).Enumerate());
    }

    [Fact]
    public void A_positive_diagonal_with_a_negative_eigenvalue_is_repaired_and_reported()
    {
        int found = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            Dataset data = Synthetic.Table(seed);
            RegressionFit fit = Regression.Fit(data, "y ~ x + w + v");
            Matrix<double> scores = data.Matrix("1", "x", "w", "v")
                .Estimator()
                .Transpose()
                .ScaleRows(CreateVector.DenseOfEnumerable(fit.Residuals));
            (double[] g, double[] a) = (data["g"].ToNumbers(), data["a"].ToNumbers());
            Matrix<double> raw =
                scores.Transpose() * CreateMatrix.Dense(120, 120, (i, j) => g[i] == g[j] || a[i] == a[j] ? 1.0 : 0) * scores;
            CoefficientTable table = WaldTests.Table(fit, StandardErrors.TwoWay("g", "a", smallSampleCorrection: false));
            bool indefinite = raw.Evd().EigenValues.Any(value => value.Real < 0);
            found += indefinite && raw.Diagonal().Minimum() > 0 ? 1 : 0;
            table.Warnings.Any(warning => warning.Kind == WarningKind.CovarianceRepaired).Should().Be(indefinite);
            table.Covariance().Evd().EigenValues.Should().OnlyContain(value => value.Real > -1e-12);
            (table.Covariance() - raw).Diagonal().Should().OnlyContain(gain => gain > -1e-12 && (indefinite || gain < 1e-12));
        }

        found.Should().BePositive();
    }

    [Fact]
    public void One_hypothesis_has_one_p_value_however_it_is_asked()
    {
        Dataset data = Synthetic.Table(1, 600, 30).Set("a", row => Math.Floor(3 * row("east")));
        RegressionFit fit = Regression.Fit(data, "y ~ x + w"),
            recoded = Regression.Fit(data, "y ~ x + I(w + 2*x)");
        var combination = new LinearCombination(("x", 1), ("W", -2));
        foreach (StandardErrors errors in Every)
        {
            TestResult test = WaldTests.Infer(fit, combination, errors, new() { NullValue = 2 });
            test.Coefficient.Should().Be("x - 2*w");
            test.ShouldMatch(WaldTests.Table(recoded, errors, new() { NullValue = 2 })["x"]);
            WaldTests.Joint(fit, [combination], errors, [2]).PValue.ShouldBeNear(test.PValue);
            foreach (Alternative alternative in Enum.GetValues<Alternative>())
                Expect.Duality(value => WaldTests.Infer(fit, "x", errors, new() { NullValue = value, Alternative = alternative }));
        }
    }

    [Fact]
    public void The_classical_joint_test_compares_sums_of_squares()
    {
        Dataset data = Synthetic.Table(1);
        double Squares(string formula) => Regression.Fit(data, formula).Residuals.Sum(residual => residual * residual);
        WaldTests
            .Joint(Regression.Fit(data, "y ~ x + v + z"), ["v", "z"], StandardErrors.Classical)
            .Statistic.ShouldBeNear((Squares("y ~ x") / Squares("y ~ x + v + z") - 1) * 116 / 2);
    }

    [Fact]
    public void Leverage_of_one_and_one_treated_cluster_give_warnings_and_numbers()
    {
        Dataset data = Synthetic
            .Table(1)
            .Set("treated", row => row("g") == 7 ? 1 : 0)
            .With(Column.Numbers("first", Enumerable.Range(0, 120).Select(row => row == 0 ? 1 : 0)));
        RegressionFit fit = Regression.Fit(data, "y ~ x + treated + first");
        foreach (StandardErrors errors in Every)
            WaldTests.Table(fit, errors).Tests.Should().OnlyContain(test => test.StandardError > 0 && test.PValue >= 0 && test.PValue <= 1);
        WaldTests.Infer(fit, "treated", StandardErrors.Cr1("g")).ShouldWarn(WarningKind.DominantCluster);
        WaldTests.Infer(fit, "treated", StandardErrors.Cr2("g")).ShouldWarn(WarningKind.FullLeverage);
        WaldTests.Infer(fit, "treated", StandardErrors.Cr3("g")).ShouldWarn(WarningKind.FullLeverage);
        WaldTests.Infer(fit, "first", StandardErrors.Hc3).ShouldWarn(WarningKind.FullLeverage);
        WaldTests
            .Infer(fit, "x", StandardErrors.Hc2)
            .ShouldMatch(
                WaldTests.Infer(Regression.Fit(data.SelectRows(Enumerable.Range(1, 119)), "y ~ x + treated"), "x", StandardErrors.Hc2)
            );
        WaldTests.Infer(fit, "x", StandardErrors.Cr3("g")).Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Clusters_that_the_effects_absorb_entirely_are_warned_of()
    {
        Dataset data = Synthetic.Table(1).With(Column.Numbers("g", Enumerable.Range(0, 120).Select(row => row < 100 ? row % 4 : row)));
        WaldTests
            .Infer(Regression.Fit(data, "y ~ x | g"), "x", StandardErrors.Cr1("g"))
            .Warnings.Should()
            .ContainSingle(warning => warning.Message.StartsWith("Only 4 of the 24", StringComparison.Ordinal));
    }

    [Fact]
    public void No_variation_gives_a_p_value_of_one_and_a_warning()
    {
        Dataset data = Synthetic.Table(1).Set("exact", row => 1 + 2 * row("x")).Set("half", row => row("g") % 2);
        IEnumerable<TestResult> tests = Every
            .Select(errors => WaldTests.Infer(Regression.Fit(data, "exact ~ x"), "x", errors))
            .Append(WaldTests.Infer(Regression.Fit(data, "y ~ half"), "half", StandardErrors.Cr1("half")));
        tests
            .Should()
            .OnlyContain(test =>
                test.PValue == 1 && test.ConfidenceSet.IsWholeLine && test.Warnings.Any(warning => warning.Kind == WarningKind.ZeroVariance)
            );
    }

    [Fact]
    public void Questions_without_an_answer_are_refused()
    {
        RegressionFit fit = Regression.Fit(
            Synthetic.Table(1).Set("g", row => row("g") == 7 ? double.NaN : row("g")),
            "y ~ x + w + v + I(2*x)"
        );
        Expect.Refused(() => WaldTests.Table(fit, StandardErrors.Cr1("g")), "The cluster column 'g' is missing in * rows*Fill in*");
        Expect.Refused(() => WaldTests.Infer(fit, "I(2*x)", StandardErrors.Hc1), "*was dropped*");
        Expect.Refused(() => WaldTests.Infer(fit, new LinearCombination(("x", 1), ("x", -1)), StandardErrors.Hc1), "*is zero*");
        Expect.Refused(() => WaldTests.Joint(fit, ["x", "x"], StandardErrors.Hc1), "*linearly dependent*");
        Expect.Refused(() => WaldTests.Joint(fit, ["x", "w", "v"], StandardErrors.Cr1("b")), "*singular*too few clusters*");
        Expect.Refused(() => StandardErrors.Conley(Locations.Planar("east"), 1, timeCutoff: 2), "*WithTime*");
    }
}
