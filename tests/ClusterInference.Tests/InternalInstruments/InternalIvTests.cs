using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.InternalInstruments;

public class InternalIvTests
{
    [ExternalDataTheory]
    [InlineData(false, 1.907506302, 0.5353919397)]
    [InlineData(true, 2.696823084, 0.5250396795)]
    public void UK_firms_match_the_reference(bool centered, double statistic, double error)
    {
        RegressionFit fit = Regression.Fit(TestData.UkFirms.WithPanel("firm", "year"), "log(emp) ~ lag(log(emp), 1) | firm + year");
        InternalIvResult result = InternalIv.Infer(
            fit,
            "lag(log(emp), 1)",
            "firm",
            Exclusion.WeakExogeneity("year"),
            new() { CenterVariance = centered }
        );
        result.Headline.Observations.Should().Be(891);
        result.Ols.Estimate.ShouldBeNear(0.7439696589);
        Check(result, 1.391479705, 536.0044451, statistic, error, double.NegativeInfinity, double.PositiveInfinity);
        result.ShouldWarn(WarningKind.WeakIdentification);
    }

    [ExternalDataTheory]
    [InlineData(InternalIvModel.Outcome, false, -0.01553323817, 361.8394894, 2.335462104, 0.009992943695, -0.0531739707, 0.006255927679)]
    [InlineData(InternalIvModel.Outcome, true, -0.01553323817, 361.8394894, 2.334682513, 0.009933170162, -0.05260384248, 0.006329917843)]
    [InlineData(InternalIvModel.Design, false, -0.01764640799, 361.8394894, 3.235214343, 0.008556554459, -0.04729094446, 0.002638122694)]
    [InlineData(InternalIvModel.Design, true, -0.01764640799, 361.8394894, 3.217137473, 0.008559907295, -0.04717057193, 0.00273936967)]
    [InlineData(InternalIvModel.DoublyRobust, false, -0.01758169563, 360.6791, 3.147878042, 0.008924233607, -0.04990420498, 0.002962191825)]
    [InlineData(InternalIvModel.DoublyRobust, true, -0.01758169563, 360.6791, 3.130083334, 0.008869932205, -0.04931930146, 0.003092532541)]
    public void Afghan_spillovers_match_the_reference(
        InternalIvModel model,
        bool centered,
        double estimate,
        double trace,
        double statistic,
        double error,
        double lower,
        double upper
    )
    {
        InternalIvResult result = InternalIv.Infer(
            Regression.Fit(TestData.Afghan, "turnout ~ attacks + round + population | province"),
            "attacks",
            "province",
            Exclusion.Distance(Locations.Planar("lon", "lat"), 0.25),
            new() { Model = model, CenterVariance = centered }
        );
        result.OpenPairs.Should().Be(1346);
        Check(result, estimate, trace, statistic, error, lower, upper);
    }

    [Fact]
    public void Example_5_is_forward_demeaning()
    {
        InternalIvResult result = InternalIv.Infer(Regression.Fit(Panel(1, 6), "y ~ x | id"), "x", "id", Exclusion.WeakExogeneity("t"));
        result.LeaveOutMatrix().Enumerate().ShouldBeNear(ByUnit(6, (t, s) => s < t ? 0 : (s == t ? 1 : 0) - 1.0 / (5 - t)));
        result.EffectiveSampleSize.ShouldBeNear(6 * (5 - (1 + 1 / 2.0 + 1 / 3.0 + 1 / 4.0 + 1 / 5.0)));
        result.OffDiagonalShare.Should().Be(0);
        InternalIv
            .Infer(result.Fit, "x", "id", result.Exclusion, new() { Variance = InternalIvVariance.Cluster })
            .Headline.ShouldMatch(result.Headline);
    }

    [Fact]
    public void Example_6_demeans_without_the_previous_period()
    {
        InternalIvResult result = InternalIv.Infer(Regression.Fit(Panel(1, 6), "y ~ x | id"), "x", "id", Exclusion.Feedback("t", 1));
        result.LeaveOutMatrix().Enumerate().ShouldBeNear(ByUnit(6, (t, s) => s == t - 1 ? 0 : (s == t ? 1 : 0) - 1.0 / (t == 0 ? 5 : 4)));
        result.EffectiveSampleSize.ShouldBeNear(6 * (4 - 1 / 5.0));
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome)]
    [InlineData(InternalIvModel.Design)]
    [InlineData(InternalIvModel.DoublyRobust)]
    public void Strict_exogeneity_is_OLS_and_no_restriction_leaves_nothing(InternalIvModel model)
    {
        RegressionFit fit = Regression.Fit(Panel(1, 20), "y ~ x + w | id + t");
        InternalIvResult strict = InternalIv.Infer(fit, "x", "id", Exclusion.Strict, new() { Model = model });
        strict.Headline.Estimate.ShouldBeNear(fit["x"], 1e-10);
        strict.Ols.ShouldMatch(WaldTests.Infer(fit, "x", StandardErrors.Cr1("id")));
        strict.EffectiveSampleSize.ShouldBeNear(100 - 20 - 4 - 1);
        Expect.Refused(
            () => InternalIv.Infer(fit, "x", "id", Exclusion.Contemporaneous, new() { Model = model }),
            "No identifying variation is left*"
        );
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome)]
    [InlineData(InternalIvModel.DoublyRobust)]
    [Trait("Speed", "Slow")]
    public void Order_labels_units_controls_threads_and_absorption_change_nothing(InternalIvModel model) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Panel(seed, 40).SelectRows(Enumerable.Range(0, 200).Where(row => row % 7 != 3));
                TestResult Run(Dataset table, string formula = "y ~ x + w | id + a", int threads = 3, double value = 0) =>
                    InternalIv
                        .Infer(
                            Regression.Fit(table, formula),
                            "x",
                            "id",
                            Exclusion.Feedback("t", 2),
                            new()
                            {
                                Model = model,
                                MaxThreads = threads,
                                NullValue = value,
                            }
                        )
                        .Headline;
                TestResult test = Run(data);
                Run(data, threads: 1).ShouldMatch(test, 0);
                Run(data, "y ~ x + w + C(id) + C(a)").ShouldMatch(test);
                Run(
                        data.Set("y", row => 1e4 * (row("y") + 9 * row("w") + 5 * row("id")))
                            .Set("x", row => row("x") / 100)
                            .Shuffled(seed)
                            .Relabelled("id")
                    )
                    .ShouldMatch(test, 1e-7, 1e6);
                Expect.Duality(value => Run(data, value: value));
            },
            4
        );

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_set_takes_every_shape_and_always_holds_the_estimate()
    {
        var shapes = new HashSet<(int, bool)>();
        for (int seed = 0; seed < 40; seed++)
        {
            RegressionFit fit = Regression.Fit(Panel(seed, 12).Set("x", row => row("x") + seed % 4 * 3), "y ~ x | id");
            TestResult At(double value) =>
                InternalIv.Infer(fit, "x", "id", Exclusion.WeakExogeneity("t"), new() { NullValue = value }).Headline;
            Expect.Duality(At);
            At(At(0).Estimate).PValue.Should().Be(1);
            shapes.Add((At(0).ConfidenceSet.Intervals.Count, At(0).ConfidenceSet.IsBounded));
        }

        shapes.Should().BeEquivalentTo([(1, true), (1, false), (2, false)]);
    }

    [Fact]
    public void Every_way_of_naming_the_same_pairs_gives_the_same_test()
    {
        // The first row is dropped, so rows of the data and rows of the fit differ.
        Dataset data = Panel(1, 20)
            .Set("key", row => 10 * row("id") + row("t"))
            .Set("y", row => row("key") == 0 ? double.NaN : row("y"))
            .Set("pair", row => Math.Floor(row("id") / 2));
        (int, int)[] forward = [.. Enumerable.Range(0, 100).Where(row => row % 5 > 0).Select(row => (row, row - 1))];
        string[] keys = data["key"].ToText();
        (string, string)[] links = [.. forward.Select(pair => (keys[pair.Item1], keys[pair.Item2]))];
        RegressionFit fit = Regression.Fit(data.WithPanel("id", "t"), "y ~ x | id + t");
        TestResult Run(Exclusion exclusion) => InternalIv.Infer(fit, "x", "pair", exclusion).Headline with { TimePeriod = null };

        TestResult oneWay = Run(Exclusion.Feedback("t", 1, unit: "id")),
            bothWays = Run(Exclusion.Distance(Locations.Planar("key"), 2));
        Run(Exclusion.Pairs(forward)).Should().Be(oneWay);
        Run(Exclusion.Network("key", links, directed: true)).Should().Be(oneWay);
        Run(Exclusion.Network("key", links)).Should().Be(bothWays).And.NotBe(oneWay);
        Run(Exclusion.Pairs(forward).Or(Exclusion.Where((i, j) => forward.Contains((j, i))))).Should().Be(bothWays);
        Run(Exclusion.Feedback("t", 1)).Should().NotBe(oneWay);
    }

    [Fact]
    public void Pairs_across_clusters_or_on_the_diagonal_are_refused_with_their_rows()
    {
        RegressionFit fit = Regression.Fit(Panel(1, 6), "y ~ x");
        Expect.Refused(() => InternalIv.Infer(fit, "x", "id", Exclusion.Pairs([(4, 5)])), "*rows 4 and 5 joins the clusters '0' and '1'*");
        Expect.Refused(() => InternalIv.Infer(fit, "x", "id", Exclusion.Pairs([(7, 7)])), "*rows 7 and 7 opens a row to itself*");
    }

    [Fact]
    public void A_pattern_that_misses_its_pairs_does_not_pass_for_a_correction()
    {
        RegressionFit fit = Regression.Fit(
            Panel(1, 30).Set("year", row => 5 * row("t")).Set("row", row => 5 * row("id") + row("t")),
            "y ~ x | id"
        );
        InternalIv.Infer(fit, "x", "id", Exclusion.Feedback("year", 2)).ShouldWarn(WarningKind.PatternIncomplete);
        InternalIv.Infer(fit, "x", "id", Exclusion.Feedback("year", 0)).ShouldNotWarn(WarningKind.PatternIncomplete);
        InternalIv.Infer(fit, "x", "id", Exclusion.Distance(Locations.Planar("row"), 1.5)).ShouldWarn(WarningKind.PatternIncomplete);
        InternalIv
            .Infer(fit, "x", "id", Exclusion.Distance(Locations.Planar("row", "id"), 1.2))
            .ShouldNotWarn(WarningKind.PatternIncomplete);
        Expect.Refused(
            () => InternalIv.Infer(fit, "x", "year", Exclusion.WeakExogeneity("t", "id")),
            "Rows 1 and 2 belong to id '0'*different clusters*"
        );
    }

    [Fact]
    public void A_sweep_repeats_the_analysis_and_marks_what_is_not_identified()
    {
        RegressionFit fit = Regression.Fit(Panel(1, 30), "y ~ x | id");
        InternalIvSweep sweep = InternalIv.Sweep(fit, "x", "id", [0, 1.5, 9], cutoff => Exclusion.Distance(Locations.Planar("t"), cutoff));
        sweep.Points[0].Result.Headline.Estimate.ShouldBeNear(fit["x"]);
        sweep
            .Points[1]
            .Result.Headline.Should()
            .Be(InternalIv.Infer(fit, "x", "id", Exclusion.Distance(Locations.Planar("t"), 1.5)).Headline);
        sweep.Points[2].Result.Should().BeNull();
        sweep.ToString().Should().Contain("not identified");
    }

    [Fact]
    public void A_dominant_cluster_is_named_and_large_problems_are_refused()
    {
        Dataset data = Panel(1, 500);
        InternalIvResult Run(Dataset table) => InternalIv.Infer(Regression.Fit(table, "y ~ x | id"), "x", "id", Exclusion.Feedback("t", 1));
        Run(data).Warnings.Should().BeEmpty();
        Run(data.Set("y", row => row("id") == 7 ? 500 * row("y") : row("y")))
            .Warnings.Should()
            .Contain(warning => warning.Kind == WarningKind.DominantCluster && warning.Message.Contains("'7'"));
        Expect.Refused(() => Run(data).LeaveOutMatrix(), "*at most 2,000 rows*");
        Expect.Refused(() => InternalIv.Infer(Regression.Fit(Panel(1, 4000), "y ~ x"), "x", "b", Exclusion.Strict), "*too large*5,000*");
    }

    private static Dataset Panel(int seed, int units) =>
        Synthetic
            .Table(seed, 5 * units)
            .With(
                Column.Numbers("id", Enumerable.Range(0, 5 * units).Select(row => row / 5)),
                Column.Numbers("t", Enumerable.Range(0, 5 * units).Select(row => row % 5))
            );

    private static IEnumerable<double> ByUnit(int units, Func<int, int, double> entry) =>
        CreateMatrix.Dense(5 * units, 5 * units, (i, j) => i / 5 == j / 5 ? entry(i % 5, j % 5) : 0).Enumerate();

    private static void Check(
        InternalIvResult result,
        double estimate,
        double trace,
        double statistic,
        double error,
        double lower,
        double upper
    )
    {
        result.Headline.Estimate.ShouldBeNear(estimate);
        result.EffectiveSampleSize.ShouldBeNear(trace);
        result.Headline.Statistic.ShouldBeNear(statistic);
        result.Headline.PValue.ShouldBeNear(1 - MathNet.Numerics.Distributions.ChiSquared.CDF(1, statistic));
        result.Headline.StandardError.ShouldBeNear(error);
        result.Headline.ConfidenceSet.Intervals.Should().ContainSingle();
        result.Headline.ConfidenceSet.Lower.ShouldBeNear(lower);
        result.Headline.ConfidenceSet.Upper.ShouldBeNear(upper);
    }
}
