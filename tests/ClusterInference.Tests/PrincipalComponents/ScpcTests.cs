using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.PrincipalComponents;
using ClusterInference.Results;
using ClusterInference.Spatial;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace ClusterInference.Tests.PrincipalComponents;

public class ScpcTests
{
    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly Locations Globe = Locations.Geographic("lon", "lat");
    private static readonly RegressionFit Counties = Regression.Fit(TestData.Counties, TestData.CountyFormula);

    // From the Python SCPC package at its defaults. scpc-values.R computes the same values from the formulas.
    [Fact]
    [Trait("Speed", "Slow")]
    public void The_counties_match_the_reference()
    {
        ScpcResult result = Scpc.Infer(Counties, "college", Globe);
        result.ComponentCount.Should().Be(6);
        result.Headline.StandardError.ShouldBeNear(0.0766352066954842, 1e-3);
        result.Headline.PValue.ShouldBeNear(0.00027929054949154874, 1e-3);
        result.Headline.ConfidenceSet.Ends().ShouldBeNear([0.4631739397902709, 0.9208354626043994], 1e-3);
        result.Tests[1].PValue.ShouldBeNear(0.00011822479442590231, 1e-3);
        result.Tests[1].ConfidenceSet.Ends().ShouldBeNear([0.4921366595081929, 0.8918727428864774], 1e-3);
        result.ShouldWarn(WarningKind.LongRangeDependence);
        result.ToString().Should().Contain("6 principal components").And.Contain("SCPC (unconditional)");
        Scpc.Infer(Counties, "college", Globe, new() { Conditional = false })
            .Tests.Should()
            .ContainSingle()
            .Which.PValue.Should()
            .Be(result.Tests[1].PValue);
    }

    [Fact]
    public void A_coarsened_map_gives_nearly_the_exact_test()
    {
        var coarse = new Benchmark(new CellMap(Globe.Resolve(Counties.Sample), mostCells: 1_024), 0.03);
        ScpcResult result = Scpc.Run(Target.Of(Counties, "college"), Globe, coarse, new ScpcOptions());
        result.ComponentCount.Should().Be(6);
        result.Headline.ConfidenceSet.Ends().ShouldBeNear([0.4631739397902709, 0.9208354626043994], 0.01);
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.005)]
    [InlineData(0.3)]
    [Trait("Speed", "Slow")]
    public void The_standard_error_follows_the_dense_formulas(double average)
    {
        Dataset data = Synthetic.Table(1, 250);
        RegressionFit fit = Regression.Fit(data, "y ~ w | a | endog ~ z", new() { Weights = "weight" });
        ScpcResult result = Scpc.Infer(fit, "endog", Map, new() { AverageCorrelation = average });
        Matrix<double> distances = Dense.Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers());
        Matrix<double> Correlations(double range) => distances.Map(distance => Math.Exp(-distance / range), Zeros.Include);
        double range = Brent.FindRoot(value => (Correlations(value).Enumerate().Sum() - 250) / 250 / 249 - average, 0.01, 20, 1e-10);
        result.Range.ShouldBeNear(range, 2e-4);

        Matrix<double> demean = Dense.Identity(250) - 1.0 / 250;
        Matrix<double> components = (demean * Correlations(result.Range) * demean)
            .Evd(Symmetricity.Symmetric)
            .EigenVectors.SubMatrix(0, 250, 250 - result.ComponentCount, result.ComponentCount);
        Vector<double> scores = CreateVector.Dense(Vectors.Times(Target.Of(fit, "endog").Influence, fit.Model.Scores.Residuals));
        result.Headline.StandardError.ShouldBeNear(Math.Sqrt(250.0 / result.ComponentCount) * (scores * components).L2Norm(), 1e-4);
    }

    [Theory]
    [InlineData(1, 0.05)]
    [InlineData(1, 300)]
    [InlineData(6, 2.4)]
    [InlineData(30, 9)]
    public void Independent_terms_give_Students_t(int count, double value) =>
        new GaussianRatio(Dense.Identity(count + 1).ToRowArrays()).Tail(value).ShouldBeNear(2 * StudentT.CDF(0, 1, count, -value), 1e-7);

    [Fact]
    [Trait("Speed", "Slow")]
    public void Under_its_worst_case_the_test_has_its_level_given_a_patchy_regressor()
    {
        Dataset data = Synthetic.Table(2, 150).Set("x", row => row("east") < 3 ? row("x") : 0).Set("w", row => row("v") + row("north"));
        RegressionFit first = Regression.Fit(data, "y ~ x + w");
        var benchmark = new Benchmark(new CellMap(Map.Resolve(first.Sample)), 0.03);
        Matrix<double> root = Dense
            .Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers())
            .Map(distance => Math.Exp(-distance / benchmark.Range), Zeros.Include)
            .Cholesky()
            .Factor;
        double[] signs = [.. Target.Of(first, "x").Influence.Select(weight => (double)Math.Sign(weight))];
        var scores = new ProjectedScores(new Partition(benchmark.Sites.PlaceOfRow, 150), benchmark.Components);
        double[] statistics =
        [
            .. (root * CreateMatrix.Random<double>(150, 8_000, 1))
                .EnumerateColumns()
                .Select(field =>
                    Target.Of(Regression.Fit(data.With(Column.Numbers("y", Vectors.Times([.. field], signs))), "y ~ x + w"), "x")
                )
                .Select(target => Math.Abs(target.Estimate) / scores.StandardError(target)),
        ];

        // The exact forms give the simulated tail itself, and the test's own critical value is at least as strict.
        double[][] atStrongest = new ExponentialForms(new CellMap(benchmark.Sites)).Covariances(
            scores.ConditionalForms(Target.Of(first, "x")).Exact,
            [1 / benchmark.Range]
        )[0];
        statistics.Average(t => t > 2 ? 1.0 : 0).Should().BeApproximately(new GaussianRatio(atStrongest).Tail(2), 0.012);
        ScpcResult result = Scpc.Infer(first, "x", Map);
        double Size(TestResult test) =>
            statistics.Average(t => t > (test.ConfidenceSet.Upper - test.Estimate) / test.StandardError ? 1.0 : 0);
        Size(result.Headline).Should().BeLessThan(0.057);
        Size(result.Tests[1]).Should().BeGreaterThan(Size(result.Headline));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Order_units_controls_threads_and_a_matrix_change_nothing() =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 200);
                TestResult Run(Dataset table, Locations places, int threads = 1) =>
                    Scpc.Infer(Regression.Fit(table, "y ~ x + w"), "x", places, new() { MaxThreads = threads }).Headline;
                TestResult expected = Run(data, Map);
                Run(data, Map, 3).PValue.Should().Be(expected.PValue);
                Dataset changed = data.Shuffled(seed)
                    .Set("y", row => 1e3 * row("y") + 5 * row("w"))
                    .Set("east", row => 1e3 * row("east") + 7)
                    .Set("north", row => 1e3 * row("north"));
                Run(changed, Map).ShouldMatch(expected, 1e-6, scale: 1e3);
                Run(data, Locations.Dissimilarity(Dense.Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers())))
                    .ShouldMatch(expected, 1e-6);
            },
            4
        );

    [Theory]
    [InlineData(Alternative.TwoSided)]
    [InlineData(Alternative.Greater)]
    [InlineData(Alternative.Less)]
    [Trait("Speed", "Slow")]
    public void The_p_value_and_the_set_agree(Alternative alternative)
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(3), "y ~ x + w");
        Expect.Duality(value => Scpc.Infer(fit, "x", Map, new() { NullValue = value, Alternative = alternative }).Headline);
    }

    [Fact]
    public void Repeating_every_row_changes_nothing_and_a_time_is_reported_as_unused()
    {
        Dataset data = Synthetic.Table(4);
        Dataset twice = data.SelectRows([.. Enumerable.Range(0, 120), .. Enumerable.Range(0, 120)]);
        ScpcResult panel = Scpc.Infer(Regression.Fit(twice, "y ~ x + w"), "x", Map.WithTime("a"));
        panel.Headline.ShouldMatch(Scpc.Infer(Regression.Fit(data, "y ~ x + w"), "x", Map).Headline);
        panel.ShouldWarn(WarningKind.SettingIgnored);
    }

    [Fact]
    public void Small_regular_and_degenerate_inputs_are_answered_or_explained()
    {
        Dataset data = Synthetic.Table(5, 400);
        Dataset lattice = data.With(
            Column.Numbers("east", Enumerable.Range(0, 400).Select(row => row / 20)),
            Column.Numbers("north", Enumerable.Range(0, 400).Select(row => row % 20))
        );
        Scpc.Infer(Regression.Fit(lattice, "y ~ x"), "x", Map).Headline.ConfidenceSet.IsBounded.Should().BeTrue();
        Scpc.Infer(Regression.Fit(data, "y ~ x"), "x", Locations.Planar("a")).ComponentCount.Should().BeInRange(1, 4);
        Scpc.Infer(Regression.Fit(data, "I(2 * x) ~ x"), "x", Map).ShouldWarn(WarningKind.ZeroVariance);
        Expect.Refused(
            () => Scpc.Infer(Regression.Fit(data, "y ~ x"), "x", Locations.Planar("b")),
            "SCPC needs at least 4 distinct places*3*"
        );
        Expect.Refused(
            () => Scpc.Infer(Counties, "college", Globe, new() { AverageCorrelation = 3 }),
            "AverageCorrelation is 3*0.001 to 0.5*"
        );
    }
}
