using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Dependence;

[Trait("Speed", "Slow")]
public class QmleTests
{
    private static readonly DampedCosine Kernel = new()
    {
        Variance = 1.7,
        Range = 2,
        TimeRange = 1.5,
        Frequency = 0.5,
        Nugget = 0.1,
    };

    [ExternalDataFact]
    public void Afghan_scores_give_the_reference_likelihoods()
    {
        RegressionFit fit = Regression.Fit(TestData.Afghan, TestData.AfghanFormula);
        double[] scores = [.. Target.Of(fit, "attacks").Influence.Zip(fit.Residuals, (weight, residual) => 410 * weight * residual)];
        Locations locations = Locations.Planar("lon", "lat").WithTime("round").ReadFrom(TestData.Afghan);
        scores[..3].ShouldBeNear([-0.1773104862, 0.2463845671, -0.1737895375]);
        Qmle.LogLikelihood(
                scores,
                locations,
                new()
                {
                    Variance = 1.5,
                    Range = 0.3,
                    TimeRange = 1,
                }
            )
            .ShouldBeNear(-609.220294, 1e-8);
        Qmle.LogLikelihood(
                scores,
                locations,
                new()
                {
                    Variance = 2,
                    Range = 0.1,
                    TimeRange = 0.5,
                    Frequency = 0.5,
                }
            )
            .ShouldBeNear(-632.8928076, 1e-8);

        CovarianceFit best = Qmle.Fit(scores, locations, options: QmleOptions.Published);
        best.LogLikelihood.ShouldBeNear(-598.5748296, 1e-8);
        new[] { best.Kernel.Variance, best.Kernel.Range, best.Kernel.TimeRange.Value }.ShouldBeNear(
            [1.19135294, 0.1524023979, 0.638764614],
            1e-3
        );
        (best.Kernel.Frequency, best.Converged, best.Warnings.Count).Should().Be((0, true, 0));
    }

    [Theory]
    [InlineData(LikelihoodKind.Exact, 130)]
    [InlineData(LikelihoodKind.NearestNeighbor, 31)]
    [InlineData(LikelihoodKind.NearestNeighbor, 13)]
    public void Likelihoods_and_products_match_the_dense_formulas(LikelihoodKind kind, int rows) =>
        Expect.ForSeeds(
            seed =>
            {
                // With at most 31 rows every earlier row is a neighbour, so the approximation is exact.
                Dataset data = Synthetic.Table(seed, rows);
                (Matrix<double> sigma, Vector<double> y, Matrix<double> x) = (
                    Covariance(data),
                    data.Vector("y"),
                    data.Matrix("1", "x", "w")
                );
                Matrix<double> contrasts = x.Svd().U.SubMatrix(0, rows, 3, rows - 3);
                Qmle.LogLikelihood(y, Where(data), Kernel, null, kind).ShouldBeNear(LogDensity(y, sigma), 1e-11);
                Qmle.LogLikelihood(y, Where(data), Kernel, x, kind)
                    .ShouldBeNear(LogDensity(contrasts.Transpose() * y, contrasts.Transpose() * sigma * contrasts), 1e-11);

                Matrix<double> forms = CreateMatrix.Random<double>(11, rows, seed),
                    expected = forms * sigma * forms.Transpose() / Kernel.Variance;
                using var model = new GaussianModel(Where(data).Resolve(null), [.. y], [], kind);
                model
                    .Likelihood.Factor(ClusterInference.Dependence.Kernel.Of(Kernel))
                    .Between(new LinearForms(forms.ToRowArrays()))
                    .SelectMany(row => row)
                    .ShouldBeNear(expected.EnumerateRows().SelectMany((row, i) => row.Take(i + 1)), 1e-11);
            },
            3
        );

    [Fact]
    public void On_the_sphere_the_kernel_takes_the_chord()
    {
        Dataset data = Synthetic.Table(1, 40).Set("east", row => 30 * row("east")).Set("north", row => 8 * row("north"));
        Matrix<double> chords = Dense
            .GreatCircle(data["east"].ToNumbers(), data["north"].ToNumbers())
            .Map(km => 2 * 6371.0088 * Math.Sin(km / 2 / 6371.0088));
        Qmle.LogLikelihood(data.Vector("y"), Locations.Geographic("east", "north").ReadFrom(data), new() { Range = 3000 })
            .ShouldBeNear(LogDensity(data.Vector("y"), chords.Map(km => Math.Exp(-km / 3000), Zeros.Include)), 1e-9);
    }

    [Fact]
    public void Both_likelihoods_reach_a_maximum_near_the_true_kernel()
    {
        Dataset data = Synthetic.Table(3, 500);
        Vector<double> values = Covariance(data).Cholesky().Factor * CreateVector.Random<double>(500, 4);
        CovarianceFit exact = Qmle.Fit(values, Where(data)),
            near = Qmle.Fit(values, Where(data), options: new() { Likelihood = LikelihoodKind.NearestNeighbor });

        exact.Likelihood.Should().Be(LikelihoodKind.Exact);
        (exact.LogLikelihood - Qmle.LogLikelihood(values, Where(data), Kernel))
            .Should()
            .BeInRange(0, 7.5, "twice the gain is chi-squared with five degrees of freedom");
        (exact.LogLikelihood - Qmle.LogLikelihood(values, Where(data), near.Kernel)).Should().BeInRange(0, 0.5);
        Qmle.LogLikelihood(values, Where(data), exact.Kernel).ShouldBeNear(exact.LogLikelihood, 1e-10);
        exact.Kernel.Frequency.Should().BeLessThanOrEqualTo(Math.Tan(Math.PI / 6));
    }

    [Fact]
    public void A_sampled_likelihood_recovers_a_long_autoregression()
    {
        // On a line the exponential kernel is an AR(1), which needs no matrix to simulate.
        var random = new Random(1);
        double level = 0,
            carry = Math.Exp(-1.0 / 20);
        double Noise() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
        double[] values =
        [
            .. Enumerable.Range(0, 30_000).Select(_ => (level = carry * level + Math.Sqrt(1 - carry * carry) * Noise()) + 0.5 * Noise()),
        ];
        DampedCosine found = Qmle.Fit(values, Locations.Planar(values.Select((_, i) => (double)i))).Kernel;
        found.Range.ShouldBeNear(20, 0.15);
        found.Nugget.ShouldBeNear(0.2, 0.15);
        found.Variance.ShouldBeNear(1.25, 0.1);
    }

    [Fact]
    public void Rows_that_share_a_place_and_time_get_a_nugget_and_a_warning()
    {
        Dataset data = Synthetic.Table(1).Set("east", row => row("g")).Set("north", row => row("a"));
        CovarianceFit fit = Qmle.Fit(data.Vector("v"), Locations.Planar("east", "north").ReadFrom(data), options: QmleOptions.Published);
        fit.Kernel.Nugget.Should().BeGreaterThan(0.5);
        fit.Warnings.Should().ContainSingle(warning => warning.Kind == WarningKind.CovarianceRepaired);
    }

    [Fact]
    public void With_many_rows_at_each_place_the_approximation_stays_near_the_exact_fit() =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset villages = Synthetic.Table(seed, 20),
                    households = villages.SelectRows(Enumerable.Range(0, 800).Select(row => row % 20));
                Vector<double> shared =
                    Dense
                        .Euclidean(villages["east"].ToNumbers(), villages["north"].ToNumbers())
                        .Map(distance => Math.Exp(-distance / 4), Zeros.Include)
                        .Cholesky()
                        .Factor * CreateVector.Random<double>(20, seed);
                Vector<double> values = CreateVector.Random<double>(800, seed + 1).MapIndexed((row, noise) => noise + shared[row % 20]);
                Locations places = Locations.Planar("east", "north").ReadFrom(households);
                CovarianceFit exact = Qmle.Fit(values, places, options: new() { Likelihood = LikelihoodKind.Exact });
                (
                    exact.LogLikelihood
                    - Qmle.LogLikelihood(values, places, Qmle.Fit(values, places).Kernel, likelihood: LikelihoodKind.Exact)
                )
                    .Should()
                    .BeLessThan(3.9, "the approximate fit must lie in the exact 95% likelihood-ratio region");
            },
            4
        );

    [Fact]
    public void An_indefinite_kernel_has_its_nugget_raised()
    {
        // Every row is next to every row of the other half and far from its own, which no space allows.
        Matrix<double> matrix = CreateMatrix.Dense(40, 40, (i, j) => i == j ? 0
            : i % 2 == j % 2 ? 1.0
            : 1e-9);
        CovarianceFit fit = Qmle.Fit(Synthetic.Table(1, 40).Vector("y"), Locations.Dissimilarity(matrix), options: QmleOptions.Published);
        fit.Kernel.Nugget.Should().BePositive();
        fit.Warnings.Should().ContainSingle(warning => warning.Message.Contains("nugget was raised"));
        matrix
            .MapIndexed((i, j, distance) => i == j ? 1 : fit.Kernel.Correlation(distance), Zeros.Include)
            .Evd()
            .EigenValues.Should()
            .OnlyContain(value => value.Real > 0);
    }

    [Fact]
    public void Running_out_of_steps_is_in_the_result()
    {
        Dataset data = Synthetic.Table(1);
        CovarianceFit fit = Qmle.Fit(data.Vector("y"), Where(data), options: new() { MaxIterations = 1 });
        fit.Converged.Should().BeFalse();
        fit.Warnings.Should().ContainSingle(warning => warning.Kind == WarningKind.NotConverged);
    }

    [Fact]
    public void Input_without_an_answer_is_refused()
    {
        double[] line = [.. Enumerable.Range(0, 10_001).Select(i => (double)i)];
        Expect.Refused(
            () => Qmle.Fit(line, Locations.Planar(line), options: new() { Likelihood = LikelihoodKind.Exact }),
            "*limited to 10,000 rows*"
        );
        Expect.Refused(() => Qmle.Fit([1, 2, double.NaN], Locations.Planar(line[..3])), "values[2] is NaN*");
        Expect.Refused(() => Qmle.Fit([1, 2, 3], Locations.Planar([4.0, 4, 4])), "*one place*");
        Expect.Refused(() => Qmle.Fit([0, 0, 0], Locations.Planar(line[..3])), "*No residual variation*");
        Expect.Refused(() => Qmle.Fit([1, 2, 3], Locations.Planar("east")), "*ReadFrom*");
    }

    private static Locations Where(Dataset data) => Locations.Planar("east", "north").WithTime("b").ReadFrom(data);

    private static Matrix<double> Covariance(Dataset data) =>
        (
            Dense.Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers()) / 2 + Dense.Euclidean(data["b"].ToNumbers()) / 1.5
        ).MapIndexed((i, j, h) => 1.7 * (i == j ? 1 : 0.9 * Math.Exp(-h) * Math.Cos(0.5 * h)), Zeros.Include);

    private static double LogDensity(Vector<double> values, Matrix<double> covariance) =>
        -0.5 * (values.Count * Math.Log(2 * Math.PI) + covariance.Cholesky().DeterminantLn + values * covariance.Cholesky().Solve(values));
}
