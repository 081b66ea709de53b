using ClusterInference.Numerics;

namespace ClusterInference.Tests.Numerics;

public class TailsTests
{
    [Fact]
    public void Quantiles_on_which_MathNet_throws_match_the_Cauchy_closed_form()
    {
        Tails.StudentTCritical(1e-4, 1).ShouldBeNear(1 / Math.Tan(Math.PI * 1e-4), 1e-10);
        Tails.FCritical(0.01, 1, 1).ShouldBeNear(Math.Pow(Math.Tan(Math.PI * 0.005), -2), 1e-10);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.3)]
    [InlineData(4)]
    [InlineData(1e12)]
    public void Two_degrees_of_freedom_match_the_closed_form_far_into_the_tail(double t) =>
        Tails.StudentT(t, 2).ShouldBeNear(1 / (Math.Sqrt(2 + t * t) * (Math.Sqrt(2 + t * t) + t)), 1e-12);

    [Fact]
    public void Many_degrees_of_freedom_approach_the_normal()
    {
        Tails.StudentTCritical(0.025, double.PositiveInfinity).ShouldBeNear(1.959963984540054, 1e-10);
        Tails.StudentTCritical(0.025, 1e6).ShouldBeNear(1.959966356814107, 1e-8);
        Tails.F(6, 2, double.PositiveInfinity).ShouldBeNear(Math.Exp(-6), 1e-12);
    }
}
