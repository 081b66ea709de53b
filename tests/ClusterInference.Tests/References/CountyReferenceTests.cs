using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Resampling;
using ClusterInference.Spatial;

namespace ClusterInference.Tests.References;

/// <summary>Values that county-values.R prints, from R's nlme, optim and sandwich and from dense matrices, on data that ship.</summary>
public class CountyReferenceTests
{
    private const string Formula = "turnout ~ college + income";

    private static readonly Locations Degrees = Locations.Planar("lon", "lat");
    private static readonly Dataset TwoStates = InStates(state => state.Key is "19" or "29");
    private static readonly RegressionFit Banded = Regression.Fit(
        TestData.Counties.Set("band", row => Math.Floor((row("lon") + 126) / 7)),
        Formula
    );

    [Fact]
    public void The_restricted_likelihood_is_that_of_nlme() =>
        Qmle.LogLikelihood(
                TwoStates["turnout"].ToNumbers(),
                Degrees.ReadFrom(TwoStates),
                new()
                {
                    Range = 0.191213482171,
                    Nugget = 2.43704950834e-08,
                    Variance = 0.00289738715108,
                },
                TwoStates.Matrix("1", "college", "income")
            )
            .ShouldBeNear(321.548069309, 1e-9);

    [Fact]
    public void QMLE_finds_the_maximum_that_optim_finds()
    {
        CovarianceFit fit = Qmle.Fit(Regression.Fit(TwoStates, Formula).Residuals, Degrees.ReadFrom(TwoStates));
        fit.LogLikelihood.ShouldBeNear(328.157168175312, 1e-8);
        new[] { fit.Kernel.Range, fit.Kernel.Frequency, fit.Kernel.Nugget }.ShouldBeNear([0.356614455258, 1, 0.294382954762], 1e-3);
    }

    [Fact]
    public void The_wild_bootstrap_counts_the_sign_vectors_that_R_counts() =>
        WildBootstrap.Infer(Banded, "college", "band", new() { NullValue = 0.8 }).PValue.Should().Be(462 / 512.0);

    [Theory]
    [InlineData(false, -2.49182327300, 3.98139718525, 3.80106882560)]
    [InlineData(true, -3.58099165075, 1.29117772973, 2.68011851422)]
    public void Subsampling_gives_the_quantiles_of_all_subsets(bool centered, double lower, double upper, double absolute)
    {
        ScoreSubsamplingOptions options = ScoreSubsamplingOptions.Published with { SubsampleSize = 4, CenterScores = centered };
        SubsampleCriticalValues Run(bool symmetric) =>
            ScoreSubsampling.Infer(Banded, "college", "band", options with { Symmetric = symmetric }).CriticalValues.Single();
        new[] { Run(false).Lower, Run(false).Upper, Run(true).Upper }.ShouldBeNear([lower, upper, absolute]);
    }

    [Theory]
    [InlineData(InternalIvModel.Outcome, 0.922284531835, 174.918345878022, 4.304811687993, 0.150893002776)]
    [InlineData(InternalIvModel.Design, 0.9124227295374, 174.918345878022, 4.9937193603628, 0.0969873107129)]
    [InlineData(InternalIvModel.DoublyRobust, 0.9206668218716, 174.1819014629794, 5.0878963466558, 0.0947833215205)]
    public void Internal_instruments_give_the_dense_answer(
        InternalIvModel model,
        double estimate,
        double trace,
        double statistic,
        double error
    )
    {
        RegressionFit fit = Regression.Fit(InStates(state => state.Count() <= 30), Formula + " | state");
        InternalIvResult result = InternalIv.Infer(fit, "college", "state", Exclusion.Distance(Degrees, 0.7), new() { Model = model });
        result.OpenPairs.Should().Be(600);
        result.Headline.Estimate.ShouldBeNear(estimate);
        result.EffectiveSampleSize.ShouldBeNear(trace);
        result.Headline.Statistic.ShouldBeNear(statistic);
        result.Headline.StandardError.ShouldBeNear(error);
    }

    private static Dataset InStates(Func<IGrouping<string, int>, bool> wanted) =>
        TestData.Counties.SelectRows(
            TestData.Counties["state"].ToText().Index().GroupBy(row => row.Item, row => row.Index).Where(wanted).SelectMany(rows => rows)
        );
}
