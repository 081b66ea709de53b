using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Variance;

public class InstrumentTestsTests
{
    [Theory]
    [InlineData("z", "bounded")]
    [InlineData("v", "unbounded")]
    [InlineData("z + z2", "bounded")]
    [InlineData("v + north", "unbounded")]
    [InlineData("z + z2 + w", "empty")]
    [Trait("Speed", "Slow")]
    public void The_Anderson_Rubin_test_is_the_instruments_F_test_on_the_null_residual(string instruments, string shape)
    {
        var shapes = new List<string>();
        Expect.ForSeeds(seed =>
        {
            Dataset data = Synthetic.Table(seed, 300, 25);
            var weighted = new RegressionOptions { Weights = "weight" };
            RegressionFit fit = Regression.Fit(data, $"y ~ x | a | endog ~ {instruments}", weighted);
            TestResult At(double value) => InstrumentTests.AndersonRubin(fit, "endog", "g", new() { NullValue = value });
            RegressionFit byHand = Regression.Fit(data, $"y - 0.3*endog ~ x + {instruments} | a", weighted);

            At(0.3)
                .PValue.ShouldBeNear(
                    WaldTests
                        .Joint(byHand, instruments.Split(" + ").Select(name => (LinearCombination)name), StandardErrors.Cr1("g"))
                        .PValue
                );
            Expect.Duality(At);
            shapes.Add(
                At(0).ConfidenceSet switch
                {
                    { IsEmpty: true } => "empty",
                    { IsBounded: true } => "bounded",
                    _ => "unbounded",
                }
            );
        });
        shapes.Count(seen => seen == shape).Should().BeGreaterThan(5);
    }

    [Fact]
    public void Models_that_the_test_does_not_cover_are_refused()
    {
        Dataset data = Synthetic.Table(1);
        Expect.Refused(() => InstrumentTests.FirstStages(Regression.Fit(data, "y ~ x"), StandardErrors.Hc1), "*no instruments*");
        Expect.Refused(
            () => InstrumentTests.AndersonRubin(Regression.Fit(data, "y ~ x | endog ~ z"), "x", "g"),
            "*only endogenous regressor*"
        );
        Expect.Refused(
            () => InstrumentTests.AndersonRubin(Regression.Fit(data, "y ~ x | endog ~ z + z2 + v"), "endog", "b"),
            "*at most 2 instruments*"
        );
    }
}
