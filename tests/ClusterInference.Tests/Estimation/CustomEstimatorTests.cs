using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Estimation;

/// <summary>The caller's own estimator behind the model contract. Least squares by hand must give what the built-in one gives.</summary>
public class CustomEstimatorTests
{
    private static readonly Dataset Data = FamilyTests.Table(1, 400);
    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly RegressionFit BuiltIn = Regression.Fit(Data, "y ~ x + w");

    private static double[] SlopeScores
    {
        get
        {
            IReadOnlyList<double> partialled = Regression.Fit(Data, "x ~ w").Residuals;
            return [.. partialled.Zip(BuiltIn.Residuals, (x, residual) => x * residual / partialled.Average(value => value * value))];
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Least_squares_by_hand_gives_the_built_in_tests()
    {
        RegressionFit fit = Regression.FitCustom(Data, "x", Slope, SlopeScores);
        fit["x"].Should().Be(BuiltIn["x"]);
        fit.Warnings.Should().BeEmpty();
        foreach (
            StandardErrors errors in (StandardErrors[])[StandardErrors.Cr0("g"), StandardErrors.Cr3("g"), StandardErrors.Conley(Map, 1)]
        )
            WaldTests.Infer(fit, "x", errors).ShouldMatch(WaldTests.Infer(BuiltIn, "x", errors));
        FewClusterTests.Infer(fit, "x", "half").ShouldMatch(FewClusterTests.Infer(BuiltIn, "x", "half"));

        LearnedClustersResult learned = LearnedClusters.Infer(fit, "x", Map, LearnedClustersOptions.Published);
        LearnedClustersResult expected = LearnedClusters.Infer(BuiltIn, "x", Map, LearnedClustersOptions.Published);
        learned.Headline.ShouldMatch(expected.Headline, 1e-4);
        learned.For(FewClusterMethod.Crs).Test.ShouldMatch(expected.For(FewClusterMethod.Crs).Test, 1e-4);
        new Report().Add(learned).ToString().Should().StartWith("Custom estimator: x");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_scale_of_the_scores_matters_to_neither_IM_nor_CRS_but_draws_a_warning()
    {
        RegressionFit scaled = Regression.FitCustom(Data, "x", Slope, SlopeScores.Select(score => score / 400));
        LearnedClustersResult result = LearnedClusters.Infer(scaled, "x", Map);
        result.Headline.ShouldMatch(LearnedClusters.Infer(Regression.FitCustom(Data, "x", Slope, SlopeScores), "x", Map).Headline, 1e-4);
        result
            .Warnings.Single(warning => warning.Kind == WarningKind.ScoresMismatch)
            .Message.Should()
            .MatchRegex(@"moves [345]\d\d\.\d times");
        result.ToString().Should().Contain("Covariance of the scores");
    }

    [Fact]
    public void Scores_of_other_rows_or_away_from_the_estimate_draw_a_warning()
    {
        Regression
            .FitCustom(Data, "x", Slope, SlopeScores.Reverse())
            .Warnings.Should()
            .ContainSingle()
            .Which.Message.Should()
            .Contain("order of the rows");
        Regression
            .FitCustom(Data, "x", Slope, SlopeScores.Select(score => score + 1))
            .Warnings.Should()
            .ContainSingle()
            .Which.Message.Should()
            .Contain("average 1.000");
    }

    [Fact]
    public void A_row_without_a_score_is_dropped_and_never_reaches_the_estimator()
    {
        double[] y = Data["y"].ToNumbers();
        int running = 0;
        double Mean(IReadOnlyList<int> rows)
        {
            Interlocked.Increment(ref running).Should().Be(1);
            rows.Should().OnlyContain(row => row >= 100);
            Interlocked.Decrement(ref running);
            return rows.Average(row => y[row]);
        }

        RegressionFit fit = Regression.FitCustom(
            Data,
            "mean",
            Mean,
            y.Select((value, row) => row < 100 ? double.NaN : value - y[100..].Average())
        );
        (fit.Observations, fit.DroppedRows).Should().Be((300, 100));
        RegressionFit constant = Regression.Fit(Data.SelectRows(fit.Rows), "y ~ 1");
        PairsBootstrap
            .Infer(fit, "mean", "g", new() { Draws = 499 })
            .ShouldMatch(PairsBootstrap.Infer(constant, "(Intercept)", "g", new() { Draws = 499 }));
        WildBootstrap.Infer(fit, "mean", "g").ShouldMatch(WildBootstrap.Infer(constant, "(Intercept)", "g"));
    }

    [Fact]
    public void Faults_are_explained_and_the_callers_own_exceptions_pass_through()
    {
        Expect.Refused(() => Regression.FitCustom(Data, "x", Slope, [1.0, 2]), "There are 2 scores for 400 rows*");
        Expect.Refused(() => Regression.FitCustom(Data, "x", Slope, new double[400]), "Every score is 0*");
        Expect.Refused(
            () => Regression.FitCustom(Data, "x", Slope, [double.PositiveInfinity, .. SlopeScores[1..]]),
            "The score of row 1 is*"
        );
        Expect.Refused(
            () => Regression.FitCustom(Data, "x", _ => double.NaN, SlopeScores),
            "The estimator of 'x' gives NaN on all 400 rows*"
        );

        RegressionFit Choosy(Func<double> onFewRows) =>
            Regression.FitCustom(Data, "x", rows => rows.Count < 100 ? onFewRows() : Slope(rows), SlopeScores);
        Expect.Refused(() => FewClusterTests.Infer(Choosy(() => double.NaN), "x", "g"), "*where the estimator gives no finite number*");
        Expect.Refused(() => WaldTests.Infer(Choosy(() => 0), "x", StandardErrors.Cr2("g")), "CR2*Custom estimator*");
        FluentActions
            .Invoking(() => FewClusterTests.Infer(Choosy(() => throw new FormatException()), "x", "g"))
            .Should()
            .Throw<FormatException>();
    }

    private static double Slope(IReadOnlyList<int> rows) => Regression.Fit(Data.SelectRows(rows), "y ~ x + w")["x"];
}
