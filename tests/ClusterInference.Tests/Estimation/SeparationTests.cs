using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation;
using ClusterInference.Estimation.Nonlinear;
using ClusterInference.FewClusters;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Estimation;

/// <summary>Outcomes that Poisson and logit cannot fit, and awkward ones that they can.</summary>
public class SeparationTests
{
    private static readonly RegressionOptions Poisson = new() { Family = ModelFamily.Poisson };
    private static readonly RegressionOptions Logit = new() { Family = ModelFamily.Logit };

    private static readonly Dataset Data = FamilyTests
        .Table(1)
        .Set("never", row => row("count") == 0 && row("v") > 0 ? 1 : 0)
        .Set("always", row => row("coin") == 1 && row("v") > 1 ? 1 : 0)
        .Set("sum", row => row("x") + row("w") > 0.3 ? 1 : 0)
        .Set("hidden", row => row("x") + row("never") * row("weight"))
        .Set("coded", row => row("count") == 0 && row("v") > 2 ? 999_999_999 : row("w"))
        .Set("zero", _ => 0);

    [Theory]
    [InlineData("coin ~ x + y + w", ModelFamily.Logit, "'y' predicts 'coin' perfectly*Remove it*")]
    [InlineData("sum ~ x + w", ModelFamily.Logit, "A combination of '?', '?' predicts 'sum' perfectly in at least 6?? of the 640 rows*")]
    [InlineData("count ~ never | a + b", ModelFamily.Poisson, "'never' predicts 'count' perfectly*")]
    [InlineData("coin ~ x + C(coin > 0)", ModelFamily.Logit, "No row is left*perfectly predicted*separation*")]
    [InlineData("y ~ x", ModelFamily.Poisson, "'y' is out of range in * of the rows, first in row *zero or more*")]
    [InlineData("count ~ x", ModelFamily.Logit, "'count' is out of range*0 or 1*")]
    [InlineData("I(coin / 2) ~ x", ModelFamily.Logit, "*where it is 0.5*for a count or a share*")]
    [InlineData("zero ~ x", ModelFamily.Poisson, "'zero' is 0 in every row*")]
    [InlineData("count ~ x + offset(100 * exposure)", ModelFamily.Poisson, "The offset runs from*offset(log(exposure))*")]
    [InlineData("count ~ g | g", ModelFamily.Poisson, "Nothing is left to estimate*absorbed effects: 'g'*")]
    public void The_error_names_the_column(string formula, ModelFamily family, string message) =>
        Expect.Refused(() => Regression.Fit(Data, formula, new() { Family = family }), message);

    [Fact]
    public void A_fit_that_runs_out_of_steps_names_what_was_still_moving() =>
        Expect.Refused(
            () => new GeneralizedEstimator(new DesignBuilder(Data, "coin ~ w", null, false), new LogitFamily(), mostSteps: 1).Fit(),
            "The Logit fit of 'coin' did not converge: the coefficients of 'w' would not settle*"
        );

    [Theory]
    [InlineData("coin ~ x + C(always)", "coin ~ x", "always", ModelFamily.Logit)]
    [InlineData("coin ~ x + always", "coin ~ x", "always", ModelFamily.Logit)]
    [InlineData("count ~ x + never | a + b", "count ~ x | a + b", "never", ModelFamily.Poisson)]
    [InlineData("count ~ x + never:weight | a", "count ~ x | a", "never", ModelFamily.Poisson)]
    [InlineData("count ~ x | a + never", "count ~ x | a", "never", ModelFamily.Poisson)]
    [InlineData("count ~ x + C(never):C(b)", "count ~ x + C(b)", "never", ModelFamily.Poisson)]
    public void Rows_that_are_perfectly_predicted_are_dropped_and_counted(string formula, string without, string level, ModelFamily family)
    {
        RegressionFit fit = Regression.Fit(Data, formula, new() { Family = family });
        fit.Rows.Should().Equal(Data.Groups(level)[0]);
        fit.Warnings.Should().Contain(warning => warning.Kind == WarningKind.RowsDropped && warning.Message.Contains(level));
        fit["x"].ShouldBeNear(Regression.Fit(Data.SelectRows(fit.Rows), without, new() { Family = family })["x"], 1e-9);
    }

    [Fact]
    public void Rows_that_only_two_effects_together_predict_are_dropped()
    {
        // Two markets that are linked by zeros alone, all from the first one's sellers to the second one's buyers.
        Dataset data = Data.Set("seller", row => row("a") < 2 ? 0 : 1)
            .Set("buyer", row => row("seller") == 1 || row("b") == 0 ? 1 : 0)
            .Set("count", row => row("seller") == row("buyer") ? row("count") : 0)
            .Set("link", row => row("buyer") - row("seller"));
        RegressionFit fit = Regression.Fit(data, "count ~ x | seller + buyer", Poisson);
        fit.Rows.Should().Equal(data.Groups("link")[0]);
        fit["x"].ShouldBeNear(Regression.Fit(data.SelectRows(fit.Rows), "count ~ x | seller", Poisson)["x"], 1e-9);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_cluster_that_cannot_be_fitted_does_not_identify_the_coefficient()
    {
        Dataset data = Data.Set("coin", row => row("half") switch
            {
                2 => 0,
                5 => row("x") > 0 ? 1 : 0,
                _ => row("coin"),
            });
        RegressionFit fit = Regression.Fit(data, "coin ~ x + w", Logit);
        FewClusterTests
            .EstimateByCluster(fit, "x", "half")
            .Estimates.Index()
            .Where(cluster => cluster.Item is null)
            .Select(cluster => cluster.Index)
            .Should()
            .Equal(2, 5);
        Expect.Refused(() => FewClusterTests.Infer(fit, "x", "half"), "'x' is not identified in cluster '2'*perfectly predicted*CCE*");

        CalibrationResult result = PartitionChoice.Infer(fit, "x", Locations.Planar("east", "north"), ["half", "a"]);
        result.Partition.ClusterCount.Should().Be(5);
        result.ShouldWarn(WarningKind.CandidatesExcluded);
    }

    [Fact]
    public void A_control_that_separates_within_a_cluster_costs_only_its_rows()
    {
        Dataset data = Data.Set("rare", row => row("half") == 3 ? row("always")
            : row("v") > 0 ? 1
            : 0);
        int[] others = [.. data.Groups("half")[3].Except(data.Groups("rare")[1])];
        others.Length.Should().BeLessThan(data.Groups("half")[3].Length);
        FewClusterTests
            .EstimateByCluster(Regression.Fit(data, "coin ~ x + rare", Logit), "x", "half")
            .Estimates[3]
            .ShouldBeNear(Regression.Fit(data.SelectRows(others), "coin ~ x", Logit)["x"]);
    }

    [Theory]
    [InlineData("coin ~ x + I(1e7 + w)", ModelFamily.Logit)]
    [InlineData("coin ~ x + I(v^9)", ModelFamily.Logit)]
    [InlineData("coin ~ 0 + x", ModelFamily.Logit)]
    [InlineData("coin ~ x + coded", ModelFamily.Logit)]
    [InlineData("count ~ x + coded", ModelFamily.Poisson)]
    [InlineData("coin ~ x + I(y + v / 20)", ModelFamily.Logit)]
    [InlineData("exp(6 * y) ~ x + w | g + a", ModelFamily.Poisson)]
    [InlineData("I(1e-30 * count) ~ x + I(v^9) + I(2 * x)", ModelFamily.Poisson)]
    [InlineData("I(1e9 * count) ~ 0 + x + weight", ModelFamily.Poisson)]
    [InlineData("count ~ x + offset(5 * z)", ModelFamily.Poisson)]
    public void Awkward_data_reach_the_maximum(string formula, ModelFamily family)
    {
        RegressionFit fit = Regression.Fit(Data, formula, new() { Family = family });
        double[] scores = [.. fit.Residuals.Zip(Data["x"].ToNumbers(), (residual, x) => residual * x)];
        fit.DroppedRows.Should().Be(0);
        Math.Abs(scores.Sum()).Should().BeLessThan(1e-7 * scores.Sum(Math.Abs));
    }

    [Fact]
    public void Coefficients_that_lose_their_reference_are_flagged()
    {
        Dataset Emptied(int a, int b) => Data.Set("count", row => row("a") == a && (b < 0 || row("b") == b) ? 0 : row("count"));

        RegressionFit cell = Regression.Fit(Emptied(0, 0), "count ~ x + C(a) * C(b)", Poisson);
        cell.Warnings[0].Message.Should().MatchRegex(@"their levels of 'C\([ab]\):C\([ab]\)'");
        Unidentified(cell).Should().Contain(["(Intercept)", "C(a)[1]", "C(b)[1]"]).And.NotContain("x");
        Unidentified(Regression.Fit(Emptied(2, 1), "count ~ x + C(a) * C(b)", Poisson)).Should().BeEmpty();

        RegressionFit level = Regression.Fit(Emptied(0, -1), "count ~ x + C(a)", Poisson),
            mended = Regression.Fit(Emptied(0, -1), "count ~ x + C(a, ref = 1)", Poisson);
        Unidentified(level).Should().Equal("(Intercept)", "C(a)[2]", "C(a)[3]", "C(a)[4]");
        level.Warnings[^1].Message.Should().Match("*level '0' is perfectly predicted*C(a, ref = 1).");
        Unidentified(mended).Should().BeEmpty();
        level.Hc1().Test("C(a)[2] - C(a)[1]").ShouldMatch(mended.Hc1()["C(a)[2]"]);
    }

    [Fact]
    public void Regressors_that_separate_together_are_identified_only_together()
    {
        RegressionFit fit = Regression.Fit(Data, "count ~ w + x + hidden", Poisson);
        fit.Rows.Should().Equal(Data.Groups("never")[0]);
        Unidentified(fit).Should().Equal("x");
        fit.Hc1().Test("x + hidden").ShouldMatch(Regression.Fit(Data.SelectRows(fit.Rows), "count ~ w + x", Poisson).Hc1()["x"]);
    }

    // All positive counts lie at u = v = 0, so a zero is separated when some direction lowers its index and raises no other's.
    [Fact]
    public void The_separated_rows_are_those_of_a_search_over_directions() =>
        Expect.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                (int U, int V)[] points = [.. Enumerable.Range(0, 5).Select(_ => (random.Next(-2, 3), random.Next(-1, 3)))];
                IEnumerable<int> grid = Enumerable.Range(-8, 17);
                (int U, int V)[] directions = [.. grid.SelectMany(_ => grid, (u, v) => (u, v))];
                int Along((int U, int V) direction, (int U, int V) point) => direction.U * point.U + direction.V * point.V;
                bool IsSeparated((int U, int V) point) =>
                    directions.Any(direction => Along(direction, point) < 0 && points.All(other => Along(direction, other) <= 0));

                Dataset data = new Dataset(
                    Column.Numbers("count", points.Select(_ => 0).Concat(Enumerable.Range(0, 20).Select(_ => 1 + random.Next(5)))),
                    Column.Numbers("u", points.Select(point => point.U).Concat(new int[20])),
                    Column.Numbers("v", points.Select(point => point.V).Concat(new int[20]))
                ).Set("x", _ => random.NextDouble());
                Regression
                    .Fit(data, "count ~ x + u + v", Poisson)
                    .Rows.Should()
                    .Equal(Enumerable.Range(0, 25).Where(row => row >= points.Length || !IsSeparated(points[row])));
            },
            cases: 300
        );

    [Theory]
    [InlineData("count", ModelFamily.Poisson)]
    [InlineData("coin", ModelFamily.Logit)]
    [InlineData("I(1 - coin)", ModelFamily.Logit)]
    public void Events_in_one_cluster_are_noticed(string outcome, ModelFamily family)
    {
        Dataset data = Data.Set("count", row => row("g") == 1 ? row("count") : 0).Set("coin", row => row("g") == 1 ? row("coin") : 0);
        RegressionFit fit = Regression.Fit(data, outcome + " ~ x", new() { Family = family });
        WaldTests
            .Infer(fit, "x", StandardErrors.Cr1("g"))
            .Warnings.Should()
            .ContainSingle()
            .Which.Message.Should()
            .Match("The events*1.0 of the 16 clusters*");
        WildBootstrap.Infer(fit, "x", "g").ShouldWarn(WarningKind.DominantCluster);
        ClusterDiagnostics diagnostics = ClusterDiagnostics.Compute(fit, "x", "g");
        diagnostics.Explanation.Should().EndWith("no estimate without cluster '1'.");
        diagnostics
            .Cr3.Warnings.Single(warning => warning.Kind == WarningKind.FullLeverage)
            .Message.Should()
            .Contain("the outcome is constant");
        WaldTests
            .Infer(Regression.Fit(Data, outcome + " ~ x", new() { Family = family }), "x", StandardErrors.Cr1("g"))
            .Warnings.Should()
            .BeEmpty();
    }

    [Fact]
    public void The_jackknife_of_a_lost_coefficient_ignores_the_order_of_terms()
    {
        Dataset data = Data.Set("twin", row => row("x") + (row("g") == 1 ? row("v") : 0));
        TestResult Jackknife(string formula) => WaldTests.Infer(Regression.Fit(data, formula, Poisson), "x", StandardErrors.Cr3("g"));
        Jackknife("count ~ x + twin").ShouldWarn(WarningKind.FullLeverage);
        Jackknife("count ~ x + twin").ShouldMatch(Jackknife("count ~ twin + x"));
    }

    [Fact]
    public void An_exact_exponential_is_a_perfect_fit() =>
        Regression.Fit(Data, "exp(1 + x / 2) ~ x", Poisson).Warnings.Should().Contain(warning => warning.Kind == WarningKind.PerfectFit);

    private static string[] Unidentified(RegressionFit fit) =>
        [
            .. fit.Hc1()
                .Tests.Where(test => test.Warnings.Any(warning => warning.Kind == WarningKind.NotIdentified))
                .Select(test => test.Coefficient),
        ];
}
