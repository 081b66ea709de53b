using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Resampling;

public class BootstrapTests
{
    private static readonly RegressionOptions Weighted = new() { Weights = "weight" };

    [ExternalDataFact]
    public void All_512_signs_give_the_reference_p_value() =>
        WildBootstrap
            .Infer(Regression.Fit(TestData.Production, TestData.ProductionFormula), "log(pcap)", "region")
            .PValue.Should()
            .Be(0.19921875);

    [Theory]
    [InlineData("", WildWeights.Rademacher, true, "g")]
    [InlineData(" | unit", WildWeights.Rademacher, true, "g")]
    [InlineData(" | unit + a", WildWeights.Rademacher, true, "g")]
    [InlineData(" | a", WildWeights.Rademacher, false, "g")]
    [InlineData(" | unit", WildWeights.Webb, true, "b")]
    [Trait("Speed", "Slow")]
    public void The_wild_bootstrap_equals_refitting_every_weight_vector(
        string effects,
        WildWeights weights,
        bool imposeNull,
        string clusters
    ) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed);
                double[] y = data["y"].ToNumbers(),
                    ids = data[clusters].ToNumbers();
                double[] points =
                    weights == WildWeights.Webb ? [1, -1, Math.Sqrt(0.5), -Math.Sqrt(0.5), Math.Sqrt(1.5), -Math.Sqrt(1.5)] : [1, -1];
                RegressionFit fit = Regression.Fit(data, "y ~ x + w" + effects, Weighted);
                IReadOnlyList<double> residuals = (imposeNull ? Regression.Fit(data, "y - 0.1*x ~ w" + effects, Weighted) : fit).Residuals;
                double T(RegressionFit refit, double value) =>
                    WaldTests.Infer(refit, "x", StandardErrors.Cr1(clusters), new() { NullValue = value }).Statistic;
                double[] statistics =
                [
                    .. Enumerable
                        .Range(0, (int)Math.Pow(points.Length, ids.Max() + 1))
                        .Select(digits =>
                            T(
                                Regression.Fit(
                                    data.With(
                                        Column.Numbers(
                                            "y",
                                            y.Select(
                                                (value, row) =>
                                                    value
                                                    + residuals[row]
                                                        * (points[digits / (int)Math.Pow(points.Length, ids[row]) % points.Length] - 1)
                                            )
                                        )
                                    ),
                                    "y ~ x + w" + effects,
                                    Weighted
                                ),
                                imposeNull ? 0.1 : fit["x"]
                            )
                        ),
                ];

                foreach (Alternative alternative in Enum.GetValues<Alternative>())
                {
                    var options = new WildBootstrapOptions
                    {
                        Weights = weights,
                        ImposeNull = imposeNull,
                        Alternative = alternative,
                        Alpha = 0.1,
                    };
                    int extreme = statistics.Count(t =>
                        StudentTest.Oriented(t, alternative) >= StudentTest.Oriented(T(fit, 0.1), alternative) - 1e-9
                    );
                    WildBootstrap
                        .Infer(fit, "x", clusters, options with { NullValue = 0.1 })
                        .PValue.Should()
                        .Be(Math.Max(1, extreme) / (double)statistics.Length);
                    Expect.Duality(value => WildBootstrap.Infer(fit, "x", clusters, options with { NullValue = value }));
                }
            },
            3
        );

    [Theory]
    [InlineData("y ~ x + w", "x")]
    [InlineData("y ~ x + w | unit + a", "x")]
    [InlineData("y ~ w | a | endog ~ z + z2", "endog")]
    [InlineData("y ~ w | unit | endog ~ z", "w")]
    public void A_pairs_draw_equals_refitting_the_stacked_clusters(string formula, string coefficient) =>
        Expect.ForSeeds(seed =>
        {
            Dataset data = Synthetic.Table(seed, 200, 12);
            RegressionFit fit = Regression.Fit(data, formula, Weighted);
            var sample = new ResampledClusters(Target.Of(fit, coefficient), Grouping.FromColumn("g").Clusters(fit.Sample));
            double[] copies = PairsBootstrap.Copies(12, new RandomStream(seed));
            int[][] drawn = [.. sample.Order.SelectMany((cluster, at) => Enumerable.Repeat(data.Groups("g")[cluster], (int)copies[at]))];
            Partition stacked = Partition.FromLabels(drawn.SelectMany((rows, at) => rows.Select(_ => at)));
            RegressionFit refit = Regression.Fit(data.SelectRows(drawn.SelectMany(rows => rows)), formula, Weighted);
            (double change, double error) = PairsBootstrap.RefitterFor(sample, 1).Refit(copies).Value;
            (change / error).ShouldBeNear(
                WaldTests.Infer(refit, coefficient, StandardErrors.Cr0(stacked), new() { NullValue = fit[coefficient] }).Statistic
            );
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    [Trait("Speed", "Slow")]
    public void Sampled_draws_ignore_order_labels_units_controls_threads_and_absorption(bool wild) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 300, 20);
                TestResult Run(Dataset table, string formula = "y ~ x + w | unit + a", int threads = 3, double value = 0) =>
                    wild
                        ? WildBootstrap.Infer(
                            Regression.Fit(table, formula),
                            "x",
                            "g",
                            new()
                            {
                                Draws = 1499,
                                MaxThreads = threads,
                                NullValue = value,
                            }
                        )
                        : PairsBootstrap.Infer(
                            Regression.Fit(table, formula),
                            "x",
                            "g",
                            new()
                            {
                                Draws = 1499,
                                MaxThreads = threads,
                                NullValue = value,
                            }
                        );

                TestResult test = Run(data),
                    spelled = Run(data, "y ~ x + w + C(unit) + C(a)");
                Run(data, threads: 1).ShouldMatch(test, 0);
                Run(data.Set("y", row => 1e6 * (row("y") + 50 * row("w"))).Shuffled(seed).Relabelled("g")).ShouldMatch(test, 1e-7, 1e6);
                spelled.PValue.Should().Be(test.PValue);
                spelled.ConfidenceSet.Ends().ShouldBeNear(test.ConfidenceSet.Ends());
                Expect.Duality(value => Run(data, value: value));
            },
            2
        );

    [Fact]
    [Trait("Speed", "Slow")]
    public void With_many_equal_clusters_both_bootstraps_agree_with_the_t_test()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1, 3000), "y ~ v + w");
        Partition clusters = Partition.FromLabels(Enumerable.Range(0, 3000).Select(row => row / 10));
        TestResult usual = WaldTests.Infer(fit, "v", StandardErrors.Cr1(clusters));
        foreach (TestResult test in (TestResult[])[WildBootstrap.Infer(fit, "v", clusters), PairsBootstrap.Infer(fit, "v", clusters)])
        {
            test.Statistic.ShouldBeNear(usual.Statistic);
            test.PValue.Should().BeApproximately(usual.PValue, 0.02);
            test.ConfidenceSet.Ends().ShouldBeNear(usual.ConfidenceSet.Ends(), 0.04);
        }
    }

    [Fact]
    public void Too_few_distinct_samples_give_the_whole_line_and_say_why()
    {
        TestResult test = WildBootstrap.Infer(Regression.Fit(Synthetic.Table(1), "y ~ w"), "w", "a", new() { NullValue = 1e9 });
        (test.PValue, test.ConfidenceSet).Should().Be((2.0 / 32, ConfidenceSet.WholeLine));
        test.ShouldWarn(WarningKind.CannotReject);
    }

    [Fact]
    public void The_wild_bootstrap_keeps_its_least_p_value_on_ill_conditioned_data() =>
        Expect.ForSeeds(seed =>
        {
            Dataset data = Synthetic.Table(seed).Set("year", row => 2010 + Math.Floor(row("east"))).Set("y", row => row("y") + 1e7);
            WildBootstrap
                .Infer(Regression.Fit(data, "y ~ w + year + I(year^2) + I(year^3)"), "w", "a")
                .PValue.Should()
                .BeGreaterThanOrEqualTo(2.0 / 32);
        });

    [Fact]
    public void The_pairs_bootstrap_cannot_reject_with_two_clusters() =>
        PairsBootstrap
            .Infer(Regression.Fit(Synthetic.Table(1, 120, 2), "y ~ w"), "w", "g")
            .ConfidenceSet.Should()
            .Be(ConfidenceSet.WholeLine);

    [Fact]
    [Trait("Speed", "Slow")]
    public void Ties_in_binary_data_do_not_depend_on_row_order() =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Binary(seed, 6, 4);
                double[] PValues(RegressionFit fit) =>
                    [WildBootstrap.Infer(fit, "x", "g").PValue, PairsBootstrap.Infer(fit, "x", "g", new() { Draws = 199 }).PValue];
                PValues(Regression.Fit(data.Shuffled(seed), "y ~ x")).Should().Equal(PValues(Regression.Fit(data, "y ~ x")));
            },
            200
        );

    [Fact]
    public void Degenerate_problems_give_warnings_and_never_NaN()
    {
        Dataset data = Synthetic.Table(1, 300, 20).Set("treated", row => row("g") == 4 ? 1 : 0).Set("exact", row => row("x"));
        RegressionFit treated = Regression.Fit(data, "y ~ treated + w"),
            perfect = Regression.Fit(data, "exact ~ x");
        PairsBootstrap.Infer(treated, "treated", "g", new() { Draws = 999 }).ShouldWarn(WarningKind.DegenerateDraws);
        WildBootstrap.Infer(treated, "treated", "g").ShouldWarn(WarningKind.DominantCluster);
        Expect.Duality(value => WildBootstrap.Infer(treated, "treated", "g", new() { NullValue = value, Draws = 999 }));
        new[]
        {
            WildBootstrap.Infer(perfect, "x", "g"),
            PairsBootstrap.Infer(perfect, "x", "g"),
            ScoreSubsampling.Infer(perfect, "x", "g").Headline,
        }
            .Should()
            .OnlyContain(test => test.PValue == 1 && test.ConfidenceSet.IsWholeLine);
        Expect.Refused(() => WildBootstrap.Infer(Regression.Fit(data, "y ~ w | endog ~ z + z2"), "endog", "g"), "*for OLS*Anderson-Rubin*");
    }
}
