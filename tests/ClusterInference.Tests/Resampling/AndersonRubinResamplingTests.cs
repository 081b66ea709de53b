using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Resampling;
using ClusterInference.Results;

namespace ClusterInference.Tests.Resampling;

/// <summary>With one instrument, resampling tests it in the regression of y − xθ₀. Every draw is listed, so their order plays no part.</summary>
public class AndersonRubinResamplingTests
{
    private const string Formula = "y ~ w | a | endog ~ z";

    private static Dataset Table(double strength, int seed = 2) =>
        Synthetic.Table(seed, 200, 12).Set("endog", row => row("endog") + (strength - 1) * row("z"));

    private static RegressionFit Reduced(Dataset data, double value, double strength) =>
        data.Set("rest", row => row("y") - value * row("endog"))
            .Set("z", row => Math.Sign(strength) * row("z"))
            .Fit("rest ~ w + z | a", "weight");

    [Theory]
    [InlineData(1, true, Alternative.TwoSided)]
    [InlineData(-0.7, true, Alternative.Greater)]
    [InlineData(0.05, true, Alternative.TwoSided)]
    [InlineData(-1, false, Alternative.Less)]
    [Trait("Speed", "Slow")]
    public void The_wild_bootstrap_is_that_of_the_reduced_form(double strength, bool imposeNull, Alternative side)
    {
        Dataset data = Table(strength);
        var options = new WildBootstrapOptions { ImposeNull = imposeNull, Alternative = side };
        TestResult At(double value) => data.Fit(Formula, "weight").WildBootstrap("endog", "g", options with { NullValue = value });
        foreach (double value in new[] { -3, -0.1, 0, 0.3, 1 })
        {
            TestResult expected = Reduced(data, value, strength).WildBootstrap("z", "g", options);
            At(value).PValue.Should().Be(expected.PValue);
            Math.Abs(At(value).Statistic).ShouldBeNear(Math.Abs(expected.Statistic));
        }

        Expect.Duality(At);
    }

    [Theory]
    [InlineData(1, false, Alternative.TwoSided)]
    [InlineData(-0.7, false, Alternative.Less)]
    [InlineData(0.05, false, Alternative.TwoSided)]
    [InlineData(-1, true, Alternative.TwoSided)]
    public void Subsampling_is_that_of_the_reduced_form(double strength, bool published, Alternative side)
    {
        Dataset data = Table(strength);
        ScoreSubsamplingOptions options = (published ? ScoreSubsamplingOptions.Published : new()) with
        {
            SubsampleSize = 5,
            Alternative = side,
        };
        ScoreSubsamplingResult At(double value) =>
            data.Fit(Formula, "weight").ScoreSubsampling("endog", "g", options with { NullValue = value });
        foreach (double value in new[] { -3, -0.1, 0, 0.3, 1 })
        {
            ScoreSubsamplingResult expected = Reduced(data, value, strength).ScoreSubsampling("z", "g", options);
            At(value).Tests.Select(test => test.RawPValue).ShouldBeNear(expected.Tests.Select(test => test.RawPValue));
            At(value).Headline.PValue.ShouldBeNear(expected.Headline.PValue);
        }

        Expect.Duality(value => At(value).Headline);
    }

    [Fact]
    public void Row_order_labels_controls_units_and_threads_change_nothing() =>
        Expect.ForSeeds(
            seed =>
            {
                static TestResult[] Run(Dataset data, int threads) =>
                    [
                        data.Fit(Formula).WildBootstrap("endog", "g", new() { Draws = 499, MaxThreads = threads }),
                        data.Fit(Formula).ScoreSubsampling("endog", "g", new() { Draws = 499, MaxThreads = threads }).Headline,
                    ];
                Dataset data = Synthetic.Table(seed, 400, 30),
                    changed = data.Shuffled(seed).Relabelled("g").With("y", "3 * y + w").With("z", "-5 * z");
                foreach ((TestResult actual, TestResult expected) in Run(changed, 1).Zip(Run(data, 2)))
                    actual.ShouldMatch(expected, 1e-6, scale: 3);
            },
            cases: 4
        );

    [Theory]
    [InlineData("y ~ w | endog ~ z + z2", "endog")]
    [InlineData("y ~ w | endog ~ z", "w")]
    [InlineData("y ~ w | endog ~ z", "endog + w")]
    public void Any_other_instrumented_test_is_refused(string formula, string coefficient) =>
        Expect.Refused(() => Table(1).Fit(formula).WildBootstrap(coefficient, "g"), "*one endogenous regressor with one instrument*");
}
