using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Dependence;

public class SmoothKernelTests
{
    private static Locations Where(Dataset data) => Locations.Planar("east", "north").ReadFrom(data);

    /// <summary>Matérn's correlation of order ν: 2^(1 − ν) / Γ(ν) · s^ν · K_ν(s).</summary>
    private static double Matern(int smoothness, double s) =>
        Math.Pow(2, 0.5 - smoothness)
        / MathNet.Numerics.SpecialFunctions.Gamma(smoothness + 0.5)
        * Math.Pow(s, smoothness + 0.5)
        * MathNet.Numerics.SpecialFunctions.BesselK(smoothness + 0.5, s);

    [Theory]
    [InlineData(1, LikelihoodKind.Exact, 90)]
    [InlineData(2, LikelihoodKind.Exact, 90)]
    [InlineData(2, LikelihoodKind.NearestNeighbor, 31)]
    public void The_likelihood_is_that_of_Materns_covariance_times_an_autoregression(int smoothness, LikelihoodKind kind, int rows)
    {
        Dataset data = Synthetic.Table(1, rows);
        var kernel = new DampedCosine
        {
            Variance = 2,
            Range = 1.5,
            TimeRange = 3,
            Nugget = 0.1,
            Smoothness = smoothness,
        };
        (Vector<double> times, Vector<double> y) = (data.Vector("a"), data.Vector("y"));
        Matrix<double> sigma = data.Distances()
            .MapIndexed(
                (i, j, distance) => i == j ? 2 : 1.8 * Matern(smoothness, distance / 1.5) * Math.Exp(-Math.Abs(times[i] - times[j]) / 3),
                Zeros.Include
            );
        double expected = -0.5 * (rows * Math.Log(2 * Math.PI) + sigma.Cholesky().DeterminantLn + y * sigma.Cholesky().Solve(y));

        Qmle.LogLikelihood(y, Locations.Planar("east", "north").WithTime("a").ReadFrom(data), kernel, null, kind)
            .ShouldBeNear(expected, 1e-9);
        kernel.Correlation(2, -1).ShouldBeNear(0.9 * Matern(smoothness, 2 / 1.5) * Math.Exp(-1 / 3.0));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [Trait("Speed", "Slow")]
    public void The_likelihood_finds_how_smooth_a_field_is(int smoothness)
    {
        Dataset data = Synthetic.Table(1, 400).WithFields(distance => 0.999 * Matern(smoothness, distance / 0.8), 3, "y");
        CovarianceFit fit = Qmle.Fit(data.Vector("y"), Where(data), options: new() { SmoothKernels = true });
        fit.Kernel.Smoothness.Should().Be(smoothness);
        fit.Kernel.Range.Should().BeApproximately(0.8, 0.3);
        Qmle.Fit(data.Vector("y"), Where(data)).Kernel.Smoothness.Should().Be(0);
    }

    [Fact]
    public void A_smooth_kernel_cannot_oscillate()
    {
        Dataset data = Synthetic.Table(1, 20);
        Expect.Refused(
            () =>
                Qmle.LogLikelihood(
                    data.Vector("y"),
                    Where(data),
                    new()
                    {
                        Range = 1,
                        Smoothness = 1,
                        Frequency = 0.5,
                    }
                ),
            "*does not oscillate*"
        );
        Expect.Refused(() => Qmle.LogLikelihood(data.Vector("y"), Where(data), new() { Range = 1, Smoothness = 3 }), "Smoothness is 3*");
    }
}
