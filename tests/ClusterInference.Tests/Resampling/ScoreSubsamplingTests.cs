using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ClusterInference.Tests.Resampling;

public class ScoreSubsamplingTests
{
    private static readonly ScoreSubsamplingOptions Published = ScoreSubsamplingOptions.Published;

    [ExternalDataTheory]
    [InlineData(false, -2.582813637, 2.209959126, 2.497465221)]
    [InlineData(true, -4.715895511, 2.032576482, 3.804379937)]
    public void All_126_subsets_give_the_reference_quantiles(bool centered, double lower, double upper, double absolute)
    {
        RegressionFit fit = Regression.Fit(TestData.Production, TestData.ProductionFormula);
        SubsampleCriticalValues Run(bool symmetric) =>
            ScoreSubsampling
                .Infer(fit, "log(pcap)", "region", Published with { SubsampleSize = 4, CenterScores = centered, Symmetric = symmetric })
                .CriticalValues.Single();
        Run(false).Subsets.Should().Be(126);
        new[] { Run(false).Lower, Run(false).Upper, Run(true).Upper }.ShouldBeNear([lower, upper, absolute]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Enumerated_subsets_follow_the_definition_even_without_a_treated_cluster(bool centered) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 150, 10).Set("treated", row => row("g") < 3 ? 1 : 0);
                (Matrix<double> x, Vector<double> y, int[][] groups) = (
                    data.Matrix("treated", "w", "1", "c(b)"),
                    data.Vector("y"),
                    data.Groups("g")
                );
                Matrix<double> bread = x.TransposeThisAndMultiply(x).Inverse();
                Vector<double> theta = x.Estimator() * y,
                    r = CreateVector.Dense([1.0, -2, 0, 0, 0]),
                    outcome = centered ? y - x * theta : y;
                double[] statistics =
                [
                    .. Dense
                        .Subsets(10, 4)
                        .Select(subset =>
                        {
                            Vector<double> Score(int g, Vector<double> values) =>
                                bread * x.Rows(groups[g]).TransposeThisAndMultiply(values.Rows(groups[g]));
                            Vector<double> own = 2.5 * subset.Select(g => Score(g, outcome)).Aggregate((a, b) => a + b);
                            return r
                                * (centered ? own : own - theta)
                                / (2.5 * Math.Sqrt(subset.Sum(g => Math.Pow(r * Score(g, outcome - x * own), 2))));
                        }),
                ];
                double error = Math.Sqrt(Dense.Clustered(r * x.Estimator(), y - x * theta, groups));
                double End(IEnumerable<double> values, double share) =>
                    r * theta - error * values.QuantileCustom(share, QuantileDefinition.EmpiricalInvCDF);
                IEnumerable<double> Ends(ScoreSubsamplingOptions options) =>
                    ScoreSubsampling
                        .Infer(
                            Regression.Fit(data, "y ~ treated + w | b"),
                            new LinearCombination(("treated", 1), ("w", -2)),
                            "g",
                            options with
                            {
                                SubsampleSize = 4,
                                CenterScores = centered,
                            }
                        )
                        .Headline.ConfidenceSet.Ends();

                Ends(Published).ShouldBeNear([End(statistics, 0.975), End(statistics, 0.025)]);
                Ends(Published with { Alternative = Alternative.Greater }).ShouldBeNear([End(statistics, 0.95), double.PositiveInfinity]);
                Ends(Published with { Alternative = Alternative.Less }).ShouldBeNear([double.NegativeInfinity, End(statistics, 0.05)]);
                double low = End(statistics.Select(t => Math.Abs(t) / Math.Sqrt(0.6)), 0.95);
                Ends(new() { JackknifeFloor = false }).ShouldBeNear([low, 2 * (r * theta) - low]);
            },
            4
        );

    [Fact]
    public void The_default_interval_only_shifts_when_X_times_a_vector_is_added_to_y() =>
        Expect.ForSeeds(seed =>
        {
            var random = new Random(seed);
            double[] added = [.. Enumerable.Range(0, 3).Select(_ => 200 * random.NextDouble() - 100)];
            Dataset data = Synthetic.Table(seed, 400, 30),
                moved = data.Set("y", row => row("y") + added[0] * row("x") + added[1] * row("w") + added[2] * row("a"));
            TestResult Run(Dataset table, ScoreSubsamplingOptions options) =>
                ScoreSubsampling.Infer(Regression.Fit(table, "y ~ x + w | a"), "x", "g", options with { Draws = 999 }).Headline;
            Run(moved.Shuffled(seed).Relabelled("g"), new() { NullValue = added[0], MaxThreads = 1 })
                .ShouldMatch(Run(data, new() { MaxThreads = 3 }), shift: added[0]);
            (Run(moved, Published).ConfidenceSet.Upper - added[0])
                .Should()
                .NotBeApproximately(Run(data, Published).ConfidenceSet.Upper, 1e-6);
        });

    [Theory]
    [InlineData("unit", "C(unit)")]
    [InlineData("a", "C(a)")]
    [InlineData("unit + a + b", "C(unit) + C(a) + C(b)")]
    [InlineData("a^b^v2 + g", "C(a):C(b):C(v2) + C(g)")]
    public void Absorbed_effects_equal_explicit_dummies_nested_or_not(string effects, string dummies) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 300, 15).Set("v2", row => row("v") > 0 ? 1 : 0);
                foreach (ScoreSubsamplingOptions options in (ScoreSubsamplingOptions[])[new(), Published])
                {
                    TestResult Run(string formula) =>
                        ScoreSubsampling
                            .Infer(Regression.Fit(data, formula, new() { Weights = "weight" }), "x", "g", options with { Draws = 999 })
                            .Headline;
                    Run($"y ~ x + w | {effects}").ShouldMatch(Run($"y ~ x + w + {dummies}"));
                }
            },
            3
        );

    [Theory]
    [InlineData(Alternative.TwoSided)]
    [InlineData(Alternative.Greater)]
    [InlineData(Alternative.Less)]
    public void P_values_and_sets_agree(Alternative alternative) =>
        Expect.ForSeeds(
            seed =>
            {
                RegressionFit fit = Regression.Fit(Synthetic.Table(seed, 300, 25), "y ~ x + w");
                foreach (ScoreSubsamplingOptions options in (ScoreSubsamplingOptions[])[new(), Published])
                    Expect.Duality(value =>
                        ScoreSubsampling
                            .Infer(fit, "x", "g", options with { NullValue = value, Alternative = alternative, Draws = 400 })
                            .Headline
                    );
            },
            3
        );

    [Fact]
    public void The_size_is_the_least_volatile_and_sizes_share_their_permutations()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1, 2000, 200), "y ~ x + w");
        ScoreSubsamplingResult result = ScoreSubsampling.Infer(fit, "x", "g", Published);
        SubsampleCriticalValues[] table = [.. result.CriticalValues];
        (table.Length, table[0].Size, table[^1].Size).Should().Be((25, 15, 70));
        double[] volatility =
        [
            .. Enumerable
                .Range(0, 21)
                .Select(at => table[at..(at + 5)])
                .Select(window =>
                    window.Select(values => values.Lower).StandardDeviation() + window.Select(values => values.Upper).StandardDeviation()
                ),
        ];
        table[2..^2].Select(values => values.Volatility.Value).ShouldBeNear(volatility);
        result.SubsampleSize.Should().Be(table[2 + Array.IndexOf(volatility, volatility.Min())].Size);
        ScoreSubsampling
            .Infer(fit, "x", "g", Published with { SubsampleSize = result.SubsampleSize })
            .Headline.ShouldMatch(result.Headline, 1e-12);
    }

    [Fact]
    public void The_interval_is_never_narrower_than_CR3_and_says_when_that_binds()
    {
        var binds = new List<bool>();
        Expect.ForSeeds(seed =>
        {
            RegressionFit fit = Regression.Fit(
                Synthetic.Table(seed, 300, 20).Set("x", row => row("g") == 3 ? (seed % 2 == 0 ? 20 : 1) * row("x") : row("x")),
                "y ~ x + w"
            );
            ScoreSubsamplingResult result = ScoreSubsampling.Infer(fit, "x", "g", new() { Draws = 999 });
            double alone = ScoreSubsampling
                .Infer(fit, "x", "g", new() { Draws = 999, JackknifeFloor = false })
                .Headline.ConfidenceSet.Upper;
            double floor = WaldTests.Infer(fit, "x", StandardErrors.Cr3("g")).ConfidenceSet.Upper;
            result.Headline.ConfidenceSet.Upper.ShouldBeNear(Math.Max(alone, floor));
            result.FloorBinds.Should().Be(floor > alone).And.Be(result.Warnings.Any(warning => warning.Kind == WarningKind.FloorBinds));
            binds.Add(result.FloorBinds);
        });
        binds.Should().Contain([true, false]);
    }

    [Fact]
    public void Too_few_clusters_point_to_other_methods()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1), "y ~ x");
        Expect.Refused(() => ScoreSubsampling.Infer(fit, "x", "g"), "8 clusters*CRS or the wild bootstrap*");
        Expect.Refused(() => ScoreSubsampling.Infer(fit, "x", "g", new() { SubsampleSize = 8 }), "*subsample size is 8*2 to 7*");
        ScoreSubsampling.Infer(fit, "x", "a", new() { SubsampleSize = 2 }).ShouldWarn(WarningKind.CannotReject);
    }
}
