using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using Manual;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Estimation;

/// <summary>
/// The manual's probit, whose score is not its residual and whose weight is not its variance. The expected values use nothing but
/// the log-likelihood, which is differentiated numerically.
/// </summary>
public class NonCanonicalLinkTests
{
    private static readonly Dataset Data = FamilyTests.Table(3, rows: 320);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_probit_has_the_brute_force_maximum_and_sandwich(bool weighted)
    {
        string weights = weighted ? "weight" : null;
        var brute = new BruteForce(Data, weights);
        Vector<double> best = brute.Maximum();
        RegressionFit fit = Probit(Data, "coin ~ x + w", weights);

        fit.Coefficients.ShouldBeNear(best, 1e-6);
        fit.LogLikelihood.ShouldBeNear(brute.Terms(best).Sum(), 1e-10);
        fit.FittedValues.ShouldBeNear(brute.Chances(best), 1e-6);
        fit.Cr0("g").Covariance().Enumerate().ShouldBeNear(brute.Sandwich(best, Data["g"].ToNumbers()).Enumerate(), 1e-5);
    }

    [Fact]
    public void A_probit_is_refitted_in_each_cluster()
    {
        Dataset data = Data.Set("half", row => row("g") % 2);
        double Alone(int half) => new BruteForce(data.Where($"half == {half}"), null).Maximum()[1];
        Probit(data, "coin ~ x + w")
            .EstimateByCluster("x", "half")
            .Estimates.Select(estimate => estimate.Value)
            .ShouldBeNear([Alone(0), Alone(1)], 1e-5);
    }

    [Fact]
    public void Separation_is_found_although_the_steps_shrink_in_the_tail()
    {
        Dataset data = Data.Set("dose", row => row("coin") == 1 && row("v") > 1 ? row("v") : 0);
        RegressionFit fit = Probit(data, "coin ~ x + w + dose");
        fit.DroppedColumns.Should().Equal("dose");
        fit.Warnings.Should().Contain(warning => warning.Kind == WarningKind.RowsDropped);
        fit.Coefficients.ShouldBeNear(new BruteForce(data.Where("dose == 0"), null).Maximum(), 1e-6);
        Expect.Refused(() => Probit(Data, "coin ~ x + y"), "'y' predicts 'coin' perfectly*Probit*");
    }

    private static RegressionFit Probit(Dataset data, string formula, string weights = null) =>
        Regression.FitFamily(data, formula, new ProbitFamily(), new() { Weights = weights });

    private sealed class BruteForce(Dataset data, string weights)
    {
        private const double Step = 1e-4;
        private readonly Vector<double> outcome = data.Vector("coin");
        private readonly Vector<double> given = weights is null ? CreateVector.Dense(data.RowCount, 1.0) : data.Vector(weights);
        private readonly Matrix<double> x = CreateMatrix.DenseOfColumnVectors(
            CreateVector.Dense(data.RowCount, 1.0),
            data.Vector("x"),
            data.Vector("w")
        );

        public Vector<double> Chances(Vector<double> theta) => (x * theta).Map(index => Normal.CDF(0, 1, index));

        public Vector<double> Terms(Vector<double> theta) =>
            Chances(theta).MapIndexed((row, chance) => given[row] * Math.Log(outcome[row] == 1 ? chance : 1 - chance));

        /// <summary>Compass search: move along any axis that gains, and halve the stride when none does.</summary>
        public Vector<double> Maximum()
        {
            Vector<double> best = CreateVector.Dense<double>(3);
            for (double stride = 0.5; stride > 1e-9; )
            {
                Vector<double>[] around = [.. Axes(stride).Concat(Axes(-stride)).Select(move => best + move)];
                Vector<double> next = around.MaxBy(theta => Terms(theta).Sum());
                (best, stride) = Terms(next).Sum() > Terms(best).Sum() ? (next, stride) : (best, stride / 2);
            }

            return best;
        }

        /// <summary>H⁻¹ (Σ s_g s_g′) H⁻¹, with the Hessian H and the clusters' summed gradients s_g.</summary>
        public Matrix<double> Sandwich(Vector<double> theta, double[] clusters)
        {
            Matrix<double> hessian = Derivatives(at => Derivatives(Terms, at).ColumnSums(), theta);
            Matrix<double> members = CreateMatrix.Dense((int)clusters.Max() + 1, clusters.Length, (g, row) => clusters[row] == g ? 1.0 : 0);
            Matrix<double> influence = members * Derivatives(Terms, theta) * hessian.Inverse();
            return influence.TransposeThisAndMultiply(influence);
        }

        private static IEnumerable<Vector<double>> Axes(double length) => CreateMatrix.DenseDiagonal(3, length).EnumerateColumns();

        private static Matrix<double> Derivatives(Func<Vector<double>, Vector<double>> function, Vector<double> at) =>
            CreateMatrix.DenseOfColumnVectors(Axes(Step).Select(move => (function(at + move) - function(at - move)) / (2 * Step)));
    }
}
