using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.Numerics;
using ClusterInference.PrincipalComponents;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Estimation;

/// <summary>Poisson and logit: their estimates, and every method on them.</summary>
public class FamilyTests
{
    private static readonly RegressionOptions Poisson = new() { Family = ModelFamily.Poisson };
    private static readonly RegressionOptions Logit = new() { Family = ModelFamily.Logit };
    private static readonly Locations Map = Locations.Planar("east", "north");

    private static readonly Dictionary<string, Func<RegressionFit, int, TestResult>> Methods = new()
    {
        ["HC0"] = (fit, threads) => WaldTests.Infer(fit, "x", StandardErrors.Hc0, new() { MaxThreads = threads }),
        ["HC1"] = (fit, threads) => WaldTests.Infer(fit, "x", StandardErrors.Hc1, new() { MaxThreads = threads }),
        ["CR1"] = (fit, threads) => WaldTests.Infer(fit, "x", StandardErrors.Cr1("g"), new() { MaxThreads = threads }),
        ["CR3"] = (fit, threads) => WaldTests.Infer(fit, "x", StandardErrors.Cr3("g"), new() { MaxThreads = threads }),
        ["Conley"] = (fit, threads) => WaldTests.Infer(fit, "x", StandardErrors.Conley(Map, 1.5), new() { MaxThreads = threads }),
        ["SCPC"] = (fit, threads) => Scpc.Infer(fit, "x", Map, new() { MaxThreads = threads }).Headline,
        ["IM"] = (fit, threads) => FewClusterTests.Infer(fit, "x", "half", new() { MaxThreads = threads }),
        ["CRS"] = (fit, threads) => FewClusterTests.Infer(fit, "x", "half", new() { Method = FewClusterMethod.Crs, MaxThreads = threads }),
        ["CCE"] = (fit, threads) => FewClusterTests.Infer(fit, "x", "g", new() { Method = FewClusterMethod.Cce, MaxThreads = threads }),
        ["wild"] = (fit, threads) => WildBootstrap.Infer(fit, "x", "g", new() { Draws = 499, MaxThreads = threads }),
        ["pairs"] = (fit, threads) => PairsBootstrap.Infer(fit, "x", "g", new() { Draws = 199, MaxThreads = threads }),
        ["subsampling"] = (fit, threads) => ScoreSubsampling.Infer(fit, "x", "g", new() { Draws = 499, MaxThreads = threads }).Headline,
    };

    public static TheoryData<string> MethodNames => [.. Methods.Keys];

    /// <summary>The synthetic table with a count, a coin and an exposure, and its sixteen clusters g also paired into eight.</summary>
    internal static Dataset Table(int seed, int rows = 640) =>
        Synthetic
            .Table(seed, rows, 16)
            .Set("count", row => Math.Floor(Math.Exp(0.4 * row("y"))))
            .Set("coin", row => row("y") > 1 ? 1 : 0)
            .Set("exposure", row => Math.Exp(row("z") / 3))
            .Set("half", row => row("g") % 8);

    // Both from fixest 0.14.2, as References/fixest-values.R prints them.
    [Fact]
    public void Logit_on_the_counties_matches_R()
    {
        RegressionFit fit = Regression.Fit(TestData.Counties, "I(turnout > 0.6) ~ college + income", Logit);
        fit["college"].ShouldBeNear(16.881972071233, 1e-9);
        fit.LogLikelihood.ShouldBeNear(-1661.84503973802, 1e-10);
        WaldTests.Infer(fit, "college", StandardErrors.Cr0("state")).StandardError.ShouldBeNear(1.88896388919, 1e-6);
        fit.ToString().Should().StartWith("Logit: I(turnout > 0.6)");
    }

    [Theory]
    [InlineData("votes ~ college + income | state")]
    [InlineData("votes ~ college + income + C(state)")]
    public void Poisson_with_state_effects_matches_R(string formula)
    {
        RegressionFit fit = Regression.Fit(
            TestData.Counties.Set("votes", row => Math.Round(40 * Math.Pow(row("turnout"), 3))),
            formula,
            Poisson
        );
        fit.Observations.Should().Be(3107);
        fit["college"].ShouldBeNear(2.616764162939, 1e-8);
        fit.LogLikelihood.ShouldBeNear(-7505.58005341611, 1e-10);
        WaldTests.Infer(fit, "college", StandardErrors.Cr0("state")).StandardError.ShouldBeNear(0.4965581019354, 1e-6);
    }

    [Theory]
    [InlineData(ModelFamily.Poisson, "count")]
    [InlineData(ModelFamily.Poisson, "weight")]
    [InlineData(ModelFamily.Logit, "coin")]
    public void Weights_and_offsets_follow_the_dense_formulas(ModelFamily family, string outcome) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Table(seed, 200);
                RegressionFit fit = Regression.Fit(
                    data,
                    $"{outcome} ~ x + offset(log(exposure)) + w",
                    new() { Family = family, Weights = "weight" }
                );
                (Matrix<double> x, Vector<double> y, Vector<double> weights) = (
                    data.Matrix("1", "x", "w"),
                    data.Vector(outcome),
                    data.Vector("weight")
                );
                Vector<double> index = x * CreateVector.DenseOfEnumerable(fit.Coefficients) + data.Vector("z") / 3;
                Vector<double> mean = index.Map(value => family == ModelFamily.Poisson ? Math.Exp(value) : 1 / (1 + Math.Exp(-value)));
                Vector<double> variance = family == ModelFamily.Poisson ? mean : mean.PointwiseMultiply(1 - mean);
                Matrix<double> scores = x.MapIndexed((i, _, value) => value * weights[i] * (y[i] - mean[i]));
                Matrix<double> bread = x.TransposeThisAndMultiply(x.MapIndexed((i, _, value) => value * weights[i] * variance[i]))
                    .Inverse();
                scores.ColumnSums().InfinityNorm().Should().BeLessThan(1e-9);
                fit.Residuals.ShouldBeNear(y - mean, 1e-8);

                Matrix<double> Sandwich(Func<int, int, bool> linked) =>
                    bread * scores.Transpose() * CreateMatrix.Dense(200, 200, (i, j) => linked(i, j) ? 1.0 : 0) * scores * bread;
                void Check(StandardErrors errors, Matrix<double> expected) =>
                    WaldTests.Table(fit, errors).Covariance().Enumerate().ShouldBeNear(expected.Enumerate(), 1e-8);
                (Vector<double> g, Vector<double> unit, Vector<double> east) = (data.Vector("g"), data.Vector("unit"), data.Vector("east"));
                Check(StandardErrors.Hc0, Sandwich((i, j) => i == j));
                Check(StandardErrors.Hc1, Sandwich((i, j) => i == j) * 200 / 197);
                Check(StandardErrors.Cr1("g"), Sandwich((i, j) => g[i] == g[j]) * 16 / 15 * 199 / 197);
                Check(StandardErrors.TwoWay("g", "unit", false), Sandwich((i, j) => g[i] == g[j] || unit[i] == unit[j]));
                Check(
                    StandardErrors.Conley(Locations.Planar("east"), 0.02, ConleyKernel.Uniform),
                    Sandwich((i, j) => Math.Abs(east[i] - east[j]) <= 0.02)
                );
            },
            4
        );

    [Fact]
    public void An_offset_in_a_linear_model_is_taken_off_the_outcome()
    {
        Dataset data = Table(1);
        Regression
            .Fit(data, "y ~ x + offset(w) + offset(2*v) | a")["x"]
            .ShouldBeNear(Regression.Fit(data, "y - w - 2*v ~ x | a")["x"], 1e-12);
        Expect.Refused(() => Regression.Fit(data, "y ~ x:offset(w)"), "*'offset(w)' is out of place*");
    }

    [Theory]
    [MemberData(nameof(MethodNames))]
    [Trait("Speed", "Slow")]
    public void Absorbed_effects_equal_dummies_also_when_a_level_has_only_zeros(string method)
    {
        Dataset data = Table(2).Set("count", row => row("a") == 0 ? 0 : row("count"));
        RegressionFit absorbed = Regression.Fit(data, "count ~ x + w | a + b", Poisson);
        RegressionFit explicitly = Regression.Fit(data, "count ~ x + w + C(a) + C(b)", Poisson);
        absorbed.DroppedRows.Should().Be(data.Groups("a")[0].Length).And.Be(explicitly.DroppedRows);
        absorbed.Warnings.Should().ContainSingle().Which.Message.Should().Match("*perfectly predicted*'a'*");
        Methods[method](absorbed, 2).ShouldMatch(Methods[method](explicitly, 2));
    }

    [Theory]
    [MemberData(nameof(MethodNames))]
    [Trait("Speed", "Slow")]
    public void Order_labels_units_threads_and_a_control_in_the_offset_change_nothing(string method) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Table(seed);
                Dataset changed = data.Shuffled(seed)
                    .Relabelled("g")
                    .Relabelled("half")
                    .Set("x", row => 1e4 * row("x"))
                    .Set("count", row => 1e6 * row("count"));
                foreach (
                    (string outcome, RegressionOptions options) in (IEnumerable<(string, RegressionOptions)>)
                        [("count", Poisson), ("coin", Logit)]
                )
                {
                    TestResult expected = Methods[method](Regression.Fit(data, $"{outcome} ~ x + w", options), 1);
                    Methods[method]
                        (Regression.Fit(data, $"{outcome} ~ x + w", options), 3)
                        .Should()
                        .Be(expected with { Options = expected.Options with { MaxThreads = 3 } });
                    Methods[method]
                        (Regression.Fit(changed, $"{outcome} ~ x + w + offset(2*w)", options), 3)
                        .ShouldMatch(expected, 1e-6, scale: 1e-4);
                }
            },
            2
        );

    [Theory]
    [InlineData("count ~ x + w | a", ModelFamily.Poisson)]
    [InlineData("count ~ x + w + C(g)", ModelFamily.Poisson)]
    [InlineData("coin ~ x + w", ModelFamily.Logit)]
    public void The_jackknife_the_clusters_and_a_pairs_draw_are_refits(string formula, ModelFamily family)
    {
        Dataset data = Table(3);
        RegressionFit Fit(IEnumerable<int> rows) => Regression.Fit(data.SelectRows(rows), formula, new() { Family = family });
        IEnumerable<int> all = Enumerable.Range(0, data.RowCount);
        RegressionFit fit = Fit(all);

        double[] without = [.. data.Groups("g").Select(rows => Fit(all.Except(rows))["x"])];
        TestResult jackknife = WaldTests.Infer(fit, "x", StandardErrors.Cr3("g"));
        jackknife.StandardError.ShouldBeNear(Math.Sqrt(15.0 / 16 * without.Sum(estimate => Math.Pow(estimate - fit["x"], 2))));
        jackknife.ShouldNotWarn(WarningKind.FullLeverage);
        ClusterDiagnostics.Compute(fit, "x", "g").Clusters.Select(cluster => cluster.EstimateWithout.Value).ShouldBeNear(without);
        FewClusterTests
            .EstimateByCluster(fit, "x", "half")
            .Estimates.Select(estimate => estimate.Value)
            .ShouldBeNear(data.Groups("half").Select(rows => Fit(rows)["x"]));

        var sample = new ResampledClusters(Target.Of(fit, "x"), Grouping.FromColumn("g").Clusters(fit.Sample));
        double[] copies = PairsBootstrap.Copies(16, new RandomStream(5));
        int[][] drawn = [.. sample.Order.SelectMany((cluster, at) => Enumerable.Repeat(data.Groups("g")[cluster], (int)copies[at]))];
        Partition stacked = Partition.FromLabels(drawn.SelectMany((rows, at) => rows.Select(_ => at)));
        TestResult refit = WaldTests.Infer(Fit(drawn.SelectMany(rows => rows)), "x", StandardErrors.Cr0(stacked));
        (double change, double error) = PairsBootstrap.RefitterFor(sample, 1).Refit(copies).Value;
        ((double[])[fit["x"] + change, error]).ShouldBeNear([refit.Estimate, refit.StandardError.Value]);
    }

    [Fact]
    public void The_jackknife_says_which_coefficients_rest_on_one_cluster()
    {
        CoefficientTable table = WaldTests.Table(Regression.Fit(Table(3), "count ~ x + C(g)", Poisson), StandardErrors.Cr3("g"));
        table
            .Tests.Where(test => test.Warnings.All(warning => warning.Kind != WarningKind.FullLeverage))
            .Select(test => test.Coefficient)
            .Should()
            .Equal("x");
    }

    [Fact]
    public void The_wild_bootstrap_and_subsampling_are_those_of_the_linearised_problem()
    {
        Dataset data = Table(4);
        RegressionFit fit = Regression.Fit(data, "count ~ x + w | a", Poisson);
        Dataset working = data.With(Column.Numbers("gap", fit.Residuals))
            .Set("mean", row => row("count") - row("gap"))
            .Set("working", row => Math.Log(row("mean")) + row("gap") / row("mean"));
        RegressionFit linear = Regression.Fit(working, "working ~ x + w | a", new() { Weights = "mean" });
        WildBootstrap.Infer(fit, "x", "g").ShouldMatch(WildBootstrap.Infer(linear, "x", "g"));
        var published = ScoreSubsamplingOptions.Published;
        ScoreSubsampling.Infer(fit, "x", "g", published).Headline.ShouldMatch(ScoreSubsampling.Infer(linear, "x", "g", published).Headline);
    }

    [Theory]
    [InlineData("count", ModelFamily.Poisson)]
    [InlineData("coin", ModelFamily.Logit)]
    [Trait("Speed", "Slow")]
    public void Learned_clusters_refit_the_model_and_ignore_the_order_of_rows(string outcome, ModelFamily family)
    {
        Dataset data = Table(5, 400);
        RegressionFit Fit(Dataset table) => Regression.Fit(table, $"{outcome} ~ x + w", new() { Family = family });
        LearnedClustersResult result = LearnedClusters.Infer(Fit(data), "x", Map);
        double[] byHand =
        [
            .. data.With(Column.Numbers("learned", result.Partition.Assignments))
                .Groups("learned")
                .Select(rows => Fit(data.SelectRows(rows))["x"]),
        ];
        result.ClusterEstimates.Estimates.Select(estimate => estimate.Value).ShouldBeNear(byHand);
        result.Headline.Estimate.ShouldBeNear(byHand.Average() - result.ClusterEstimates.CurvatureBias);
        result.Headline.StandardError.Should().BeGreaterThan((1 - 1e-7) * FewClusterTests.Im(byHand).StandardError.Value);
        result.ToString().Contains("curvature").Should().Be(family == ModelFamily.Logit);
        result.ToString().Should().Contain("Covariance of the linearised errors");
        LearnedClustersOptions published = LearnedClustersOptions.Published with { Partitions = [result.Partition] };
        LearnedClusters.Infer(Fit(data), "x", Map, published).Headline.RawPValue.ShouldBeNear(FewClusterTests.Im(byHand).PValue, 1e-6);
        result.Tests.Should().HaveCount(3);
        LearnedClusters.Infer(Fit(data.Shuffled(1)), "x", Map).Headline.ShouldMatch(result.Headline, 1e-4);
    }

    [Fact]
    public void The_curvature_correction_removes_the_bias_of_small_logits()
    {
        // In 400 clusters of 80 rows, the bias of each estimate stands far above the standard error of their mean.
        var random = new Random(1);
        Dataset data = Dataset.FromRecords(
            Enumerable
                .Range(0, 400 * 80)
                .Select(row => (g: row / 80, x: Normal.Sample(random, 0, 1)))
                .Select(row => new
                {
                    row.g,
                    row.x,
                    y = random.NextDouble() < 1 / (1 + Math.Exp(-1.5 * row.x)),
                })
        );
        RegressionFit fit = Regression.Fit(data, "y ~ x", Logit);
        TestResult textbook = FewClusterTests.Infer(fit, "x", "g", new() { NullValue = 1.5 });
        textbook.Rejects.Should().BeTrue();
        textbook.ShouldWarn(WarningKind.SmallSampleBias);

        TestResult corrected = FewClusterTests.Infer(fit, "x", "g", new() { NullValue = 1.5, CorrectCurvature = true });
        corrected.Estimate.Should().BeApproximately(1.5, 2 * corrected.StandardError.Value);
        corrected.Warnings.Should().BeEmpty();
        FewClusterTests.EstimateByCluster(Regression.Fit(data, "y ~ x"), "x", "g").CurvatureBias.Should().Be(0);
    }

    [Fact]
    public void A_noisy_correction_shows_in_the_spread()
    {
        Curvature quiet = Curvature.Of([1, 3, 8], [1, 2, 3]);
        quiet.Bias.Should().Be(3);
        quiet.Corrected.Should().Equal(-2, 0, 5);
        Curvature.Of([1, 2, 3], [-9, 0, 9]).Corrected.Should().Equal(-10, -1, 8);
    }

    [Fact]
    public void What_a_model_cannot_support_is_refused_with_an_alternative()
    {
        Dataset data = Table(1);
        RegressionFit fit = Regression.Fit(data, "count ~ x", Poisson);
        Expect.Refused(() => WaldTests.Table(fit, StandardErrors.Classical), "The classical covariance*Poisson*Use HC1.");
        Expect.Refused(() => WaldTests.Table(fit, StandardErrors.Hc2), "HC2*Use HC1.");
        Expect.Refused(() => WaldTests.Table(fit, StandardErrors.Hc3), "HC3*Use HC1.");
        Expect.Refused(() => WaldTests.Table(fit, StandardErrors.Cr2("g")), "CR2*Use CR3*");
        Expect.Refused(() => InternalIv.Infer(fit, "x", "g", Exclusion.Strict), "Internal-instrument IV*by least squares.");
        Expect.Refused(() => Regression.Fit(data, "count ~ w | endog ~ z", Poisson), "Poisson takes no instruments*2SLS*");
        Expect.Refused(() => Regression.Fit(data, "coin ~ x | g", Logit), "Logit cannot absorb effects*C(g)*");
        Expect.Refused(() => Regression.Fit(data, "coin ~ x | a^C(b)", Logit), "*such as C(a):C(b);*");
        Expect.Refused(() => Regression.Fit(data, "y ~ x", new() { Family = (ModelFamily)9 }), "Family is 9*");
        Expect.Refused(
            () =>
                PairsBootstrap.Infer(
                    Regression.Fit(TestData.Counties, "turnout ~ college", Poisson),
                    "college",
                    "state",
                    new() { Draws = 1_000_000 }
                ),
            "*refit*1,000,000 times on 3,107 rows*wild bootstrap*"
        );
    }

    [Fact]
    public void A_logit_with_an_effect_for_every_few_rows_warns_of_its_bias()
    {
        Dataset data = Table(1).Set("cell", row => Math.Floor(8 * row("east")));
        Regression.Fit(data, "coin ~ x + C(cell)", Logit).Warnings.Should().Contain(warning => warning.Kind == WarningKind.SmallSampleBias);
        Regression.Fit(data, "coin ~ x + C(a)", Logit).Warnings.Should().BeEmpty();
        Regression
            .Fit(data, "count ~ x + C(cell)", Poisson)
            .Warnings.Should()
            .NotContain(warning => warning.Kind == WarningKind.SmallSampleBias);
    }
}
