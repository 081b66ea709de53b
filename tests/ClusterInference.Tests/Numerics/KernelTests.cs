using ClusterInference.Numerics;
using ClusterInference.Threading;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Numerics;

public class KernelTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(101)]
    [InlineData(200)]
    public void Cholesky_and_its_solve_match_MathNet(int size)
    {
        Matrix<double> random = CreateMatrix.Random<double>(size + 1, size, 1),
            right = CreateMatrix.Random<double>(1, size, 2);
        Matrix<double> matrix = random.TransposeThisAndMultiply(random) + CreateMatrix.DenseIdentity<double>(size),
            expected = matrix.Cholesky().Factor;
        using PanelMatrix panels = Factor(matrix, right.Row(0), out bool succeeded);

        succeeded.Should().BeTrue();
        CreateMatrix.Dense(size, size, (i, j) => j <= i ? panels[i, j] : 0).Enumerate().ShouldBeNear(expected.Enumerate(), 1e-11);
        Enumerable.Range(0, size).Select(j => panels[panels.FirstExtraRow, j]).ShouldBeNear(expected.Solve(right.Row(0)), 1e-10);
    }

    [Fact]
    public void Cholesky_reports_an_indefinite_matrix()
    {
        using PanelMatrix panels = Factor(
            CreateMatrix.Dense(90, 90, (i, j) => i == j ? (i == 40 ? -1 : 1) : 0.0),
            CreateVector.Dense<double>(90),
            out bool succeeded
        );
        succeeded.Should().BeFalse();
    }

    [Fact]
    public void Polynomial_roots_are_found_at_any_scale() =>
        Expect.ForSeeds(
            seed =>
            {
                var random = new Random(seed);
                double[] roots =
                    [.. Enumerable.Range(0, 4).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 7))).Order()],
                    found = new double[4];
                double[] coefficients = roots.Aggregate((double[])[1], (product, root) =>
                    [.. product.Prepend(0).Zip(product.Append(0), (shifted, same) => shifted - root * same)]
                );
                Polynomials.SignChanges(coefficients, found).Should().Be(4);
                found.Zip(roots, (actual, expected) => actual / expected).ShouldBeNear([1, 1, 1, 1], 1e-6);
            },
            200
        );

    [Fact]
    public void The_optimiser_finds_an_optimum_on_a_bound_and_reports_running_out_of_steps()
    {
        static double Valley(double[] p) => 100 * Math.Pow(p[1] - p[0] * p[0], 2) + Math.Pow(1 - p[0], 2);
        var newton = new BoxNewton(Valley, [-2, -2], [0.5, 2], 1e-6);
        BoxNewton.Optimum optimum = newton.Minimize([-1.2, 1], Valley([-1.2, 1]), 200, _ => false);
        optimum.Point.ShouldBeNear([0.5, 0.25], 1e-3);
        optimum.Converged.Should().BeTrue();
        newton.Minimize([-1.2, 1], Valley([-1.2, 1]), 2, _ => false).Converged.Should().BeFalse();
    }

    [Fact]
    public void Normal_draws_have_normal_moments_and_streams_are_unrelated()
    {
        double[] first = new RandomStream(1, 0).Normals(400_000),
            second = new RandomStream(1, 1).Normals(400_000);
        first.Average().Should().BeApproximately(0, 0.006);
        first.Average(value => value * value).Should().BeApproximately(1, 0.009);
        first.Average(value => Math.Abs(value) > 1.959964 ? 1.0 : 0).Should().BeApproximately(0.05, 0.0014);
        first.Zip(second, (a, b) => a * b).Average().Should().BeApproximately(0, 0.006);
    }

    [Fact]
    public void A_parallel_loop_raises_the_first_blocks_own_exception()
    {
        using Work.Scope scope = Work.Enter(4);
        Expect.Refused(
            () => Work.Map<int>(100, index => index < 30 ? index : throw new InvalidInputException($"block {index}")),
            "block 30"
        );
    }

    private static PanelMatrix Factor(Matrix<double> matrix, Vector<double> right, out bool succeeded)
    {
        int size = matrix.RowCount;
        var panels = new PanelMatrix(size, 1);
        succeeded = PanelCholesky.TryFactor(
            panels,
            panel =>
            {
                for (int i = panel * PanelMatrix.Height; i < (panel + 1) * PanelMatrix.Height; i++)
                {
                    for (int j = 0; j < panels.Width(panel); j++)
                        panels[i, j] =
                            i < size && j < size ? matrix[i, j]
                            : i == panels.FirstExtraRow && j < size ? right[j]
                            : i == j ? 1
                            : 0;
                }
            },
            0
        );
        return panels;
    }
}
