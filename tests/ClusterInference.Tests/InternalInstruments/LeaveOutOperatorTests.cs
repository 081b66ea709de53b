using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.InternalInstruments;

/// <summary>Random small problems with weights. Some rows are open to their whole cluster, which makes their blocks singular.</summary>
public class LeaveOutOperatorTests
{
    private const int Rows = 30;

    public static TheoryData<InternalIvModel, string, string> Cases
    {
        get
        {
            var cases = new TheoryData<InternalIvModel, string, string>();
            foreach (InternalIvModel model in Enum.GetValues<InternalIvModel>())
            {
                cases.Add(model, "", "1");
                cases.Add(model, " | g", "C(g)");
                cases.Add(model, " | g + b", "C(g) C(b)");
                cases.Add(model, " | a^b + g", "C(cell) C(g)");
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Speed", "Slow")]
    public void A_is_the_nearest_matrix_that_meets_the_constraints(InternalIvModel model, string effects, string dummies) =>
        Expect.ForSeeds(
            seed =>
            {
                var problem = new Problem(seed, effects, dummies);
                InternalIvResult result = problem.Run(new() { Model = model });
                (Matrix<double> a, Matrix<double> m) = (result.LeaveOutMatrix(), problem.Controls.ResidualMaker());

                // The matrices that the model allows are left · X · right. Projecting M off the open entries within them is least squares.
                Matrix<double> left = model == InternalIvModel.Outcome ? Dense.Identity(Rows) : m,
                    right = model == InternalIvModel.Design ? Dense.Identity(Rows) : m;
                Matrix<double> constraints = CreateMatrix.DenseOfColumnArrays(
                    problem.Open.Select(pair => left.Column(pair.I).OuterProduct(right.Row(pair.J)).ToColumnMajorArray())
                );
                Vector<double> target = CreateVector.Dense(m.ToColumnMajorArray());
                a.ToColumnMajorArray().ShouldBeNear(target - constraints * (constraints.Estimator() * target), 1e-6);
                problem.Open.Should().OnlyContain(pair => Math.Abs(a[pair.I, pair.J]) < 1e-9);
                result.EffectiveSampleSize.ShouldBeNear(a.Trace());
                result.EffectiveSampleSize.ShouldBeNear(Math.Pow(a.FrobeniusNorm(), 2));
                result.OffDiagonalShare.ShouldBeNear(
                    a.MapIndexed((i, j, value) => problem.Cluster[i] == problem.Cluster[j] ? 0 : value).FrobeniusNorm() / a.FrobeniusNorm()
                );
                result.Instrument.ShouldBeNear(problem.X * a);
            },
            3
        );

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_jackknife_equals_zeroing_each_cluster(InternalIvModel model, string effects, string dummies) =>
        Expect.ForSeeds(
            seed =>
            {
                var problem = new Problem(seed, effects, dummies);
                foreach (bool centered in (bool[])[false, true])
                {
                    InternalIvResult result = problem.Run(
                        new()
                        {
                            Model = model,
                            CenterVariance = centered,
                            NullValue = 0.4,
                        }
                    );
                    (Matrix<double> a, Matrix<double> m) = (result.LeaveOutMatrix(), problem.Controls.ResidualMaker());
                    Vector<double> x = centered && model != InternalIvModel.Outcome ? m * problem.X : problem.X;
                    double Variance(double value)
                    {
                        Vector<double> u =
                            (centered && model != InternalIvModel.Design ? m : Dense.Identity(Rows)) * (problem.Y - value * problem.X);
                        Vector<double> Without(Vector<double> values, double g) =>
                            values.MapIndexed((row, entry) => problem.Cluster[row] == g ? 0 : entry);
                        return problem.Cluster.Distinct().Sum(g => Math.Pow(x * a * u - Without(x, g) * a * Without(u, g), 2));
                    }

                    result.Headline.Estimate.ShouldBeNear(problem.X * a * problem.Y / (problem.X * a * problem.X));
                    result.Headline.Statistic.ShouldBeNear(Math.Pow(problem.X * a * (problem.Y - 0.4 * problem.X), 2) / Variance(0.4));
                    result.Headline.StandardError.ShouldBeNear(
                        Math.Sqrt(Variance(result.Headline.Estimate)) / Math.Abs(problem.X * a * problem.X)
                    );
                }
            },
            3
        );

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Speed", "Slow")]
    public void The_weighted_A_is_the_constrained_minimum(InternalIvModel model, string effects, string dummies) =>
        Expect.ForSeeds(
            seed =>
            {
                var problem = new Problem(seed, effects, dummies);
                Matrix<double> m = problem.Controls.ResidualMaker(),
                    left = model == InternalIvModel.Outcome ? Dense.Identity(Rows) : m,
                    right = model == InternalIvModel.Design ? Dense.Identity(Rows) : m;
                foreach ((bool hasMoment, bool hasCovariance) in new[] { (true, false), (false, true), (true, true) })
                {
                    Matrix<double> omega = hasMoment ? problem.Covariance(seed) : Dense.Identity(Rows),
                        sigma = hasCovariance ? problem.Covariance(seed / 2 + 1) : Dense.Identity(Rows);
                    InternalIvResult result = problem.Run(
                        new()
                        {
                            Model = model,
                            RegressorMoment = hasMoment ? WorkingCovariance.FromFunction((i, j) => 1e6 * omega[i, j]) : null,
                            ErrorCovariance = hasCovariance ? WorkingCovariance.FromFunction((i, j) => 1e-6 * sigma[i, j]) : null,
                        }
                    );

                    // With C = Ω^½ A Σ^½, the objective is ‖C − Ω^½ Σ^−½‖² and a constant. The model confines C to a subspace, in
                    // which each open pair is one linear constraint, so the minimum is two orthogonal projections.
                    (Matrix<double> omegaRoot, Matrix<double> sigmaRoot) = (omega.SpectralPower(0.5), sigma.SpectralPower(0.5));
                    (Matrix<double> rows, Matrix<double> columns) = ((omegaRoot * left).Hat(), (sigmaRoot * right).Hat());
                    (Matrix<double> before, Matrix<double> after) = (rows * omegaRoot.Inverse(), columns * sigmaRoot.Inverse());
                    Matrix<double> constraints = CreateMatrix.DenseOfColumnArrays(
                        problem.Open.Select(pair => before.Column(pair.I).OuterProduct(after.Column(pair.J)).ToColumnMajorArray())
                    );
                    Vector<double> target = CreateVector.Dense((rows * omegaRoot * sigmaRoot.Inverse() * columns).ToColumnMajorArray());
                    Matrix<double> c = CreateMatrix.DenseOfColumnMajor(
                            Rows,
                            Rows,
                            target - constraints * (constraints.Estimator() * target)
                        ),
                        a = omegaRoot.Inverse() * c * sigmaRoot.Inverse();

                    result.LeaveOutMatrix().Enumerate().ShouldBeNear(a.Enumerate(), 1e-6);
                    result.EffectiveSampleSize.ShouldBeNear(a.Trace(), 1e-6);
                    result.OffDiagonalShare.ShouldBeNear(
                        c.MapIndexed((i, j, value) => problem.Cluster[i] == problem.Cluster[j] ? 0 : value).FrobeniusNorm()
                            / c.FrobeniusNorm(),
                        1e-6
                    );
                    result.Instrument.ShouldBeNear(problem.X * a, 1e-6);
                }
            },
            2
        );

    [Fact]
    public void A_row_of_A_is_a_residual_from_a_regression_without_the_open_rows() =>
        Expect.ForSeeds(seed =>
        {
            var problem = new Problem(seed, " | g + b", "C(g) C(b)");
            (problem.Run(new()).LeaveOutMatrix() * problem.Y).ShouldBeNear(
                Enumerable
                    .Range(0, Rows)
                    .Select(i =>
                    {
                        int[] kept = [.. Enumerable.Range(0, Rows).Where(j => !problem.Open.Contains((i, j)))];
                        return (problem.Controls.Rows(kept).ResidualMaker() * problem.Y.Rows(kept))[Array.IndexOf(kept, i)];
                    })
            );
        });

    private sealed class Problem
    {
        private readonly RegressionFit fit;

        public Problem(int seed, string effects, string dummies)
        {
            Dataset data = Synthetic.Table(seed, Rows, 5).Set("a", row => row("a") % 2).Set("cell", row => 3 * row("a") + row("b"));
            var random = new Random(seed);
            Vector<double> root = data.Vector("weight").PointwiseSqrt();
            (X, Y, Cluster) = (data.Vector("x").PointwiseMultiply(root), data.Vector("y").PointwiseMultiply(root), data["g"].ToNumbers());
            Controls = data.Matrix(["w", .. dummies.Split(' ')]).ScaleRows(root);
            Open =
            [
                .. from i in Enumerable.Range(0, Rows)
                from j in Enumerable.Range(0, Rows)
                where i != j && Cluster[i] == Cluster[j] && (i == 1 || j == 2 || Cluster[i] == 4 || random.NextDouble() < 0.15)
                select (i, j),
            ];
            fit = Regression.Fit(data, "y ~ x + w" + effects, new() { Weights = "weight" });
        }

        public Vector<double> X { get; }

        public Vector<double> Y { get; }

        public double[] Cluster { get; }

        public Matrix<double> Controls { get; }

        public (int I, int J)[] Open { get; }

        /// <summary>A random positive definite matrix that is zero between clusters, with an average variance of 1.</summary>
        public Matrix<double> Covariance(int seed)
        {
            var random = new Random(seed);
            Matrix<double> loadings = CreateMatrix.Dense(Rows, Rows, (i, j) => Cluster[i] == Cluster[j] ? random.NextDouble() - 0.3 : 0),
                covariance = loadings.TransposeAndMultiply(loadings) + 0.2 * Dense.Identity(Rows);
            return covariance * (Rows / covariance.Trace());
        }

        public InternalIvResult Run(InternalIvOptions options) => InternalIv.Infer(fit, "x", "g", Exclusion.Pairs(Open), options);
    }
}
