using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Calibration;

/// <summary>The calibration against the errors' plane, and the warning about what that cannot mend.</summary>
public class TrendTests
{
    private static readonly Locations Where = Locations.Planar("east", "north");
    private static readonly Dataset Shared = Synthetic
        .Table(1, 400)
        .Set("y", row => row("z") + 0.5 * row("east"))
        .Set("v", row => row("v") + 0.5 * row("east"));

    [Fact]
    public void The_plane_is_the_errors_GLS_trend_under_the_refitted_kernel()
    {
        Dataset data = Synthetic.Table(2, 45).Set("y", row => row("y") + row("east"));
        RegressionFit fit = Regression.Fit(data, "y ~ x");
        using ErrorModel first = ErrorModel.OfResiduals(Target.Of(fit, "x"), Where.Resolve(fit.Sample), new(), withPlane: false);
        using ErrorModel refitted = first.WithPlane(isWeak: false);

        // Under 50 rows there is no scale to fit, so the public fit is the same problem.
        CovarianceFit direct = Qmle.Fit(data.Vector("y"), Where.ReadFrom(data), data.Matrix("1", "x", "east", "north"));
        refitted.Covariance.LogLikelihood.Should().BeApproximately(direct.LogLikelihood, 0.05);
        Matrix<double> sigma = data.Covariance(refitted.Covariance.Kernel, refitted.Scale);
        Vector<double> Part(string axis, string other) =>
            RandomFields.GlsWeights(data.Matrix(axis, other, "1", "x"), sigma)
            * data.Vector("y")
            * (data.Vector(axis) - data.Vector(axis).Average());
        Vector<double> plane = Part("east", "north") + Part("north", "east");
        refitted.Plane.ShouldBeNear(plane);

        Matrix<double> forms = CreateMatrix.Random<double>(3, 45, 1),
            expected = forms * (sigma + plane.OuterProduct(plane)) * forms.Transpose();
        refitted
            .CovarianceOf(new LinearForms(forms.ToRowArrays()))
            .SelectMany(row => row)
            .ShouldBeNear(expected.EnumerateRows().SelectMany((row, i) => row.Take(i + 1)));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_shared_trend_lowers_the_threshold_until_it_holds_under_the_plane()
    {
        const int Draws = 4_000;
        RegressionFit fit = Regression.Fit(Shared, "y ~ v");
        LearnedClustersResult result = LearnedClusters.Infer(fit, "v", Where),
            without = LearnedClusters.Infer(fit, "v", Where, new() { CalibrateForTrend = false });
        (CalibratedTest im, CalibratedTest before) = (result.Details[0], without.Details[0]);
        (im.TrendBinds, before.TrendBinds, before.SizeUnderTrend).Should().Be((true, false, null));
        (im.Test.Estimate, im.Test.RawPValue, im.Test.ClusterCount)
            .Should()
            .Be((before.Test.Estimate, before.Test.RawPValue, before.Test.ClusterCount));
        result.Candidates.Should().Contain(im.Chosen);
        result.Headline.ShouldWarn(WarningKind.TrendBinds);
        result.ShouldNotWarn(WarningKind.LongRangeDependence);
        without.ShouldWarn(WarningKind.LongRangeDependence);

        // The truth here is white noise about the plane, which the refit should come close to.
        Vector<double> plane = 0.5 * (Shared.Vector("east") - Shared.Vector("east").Average());
        Matrix<double> errors = CreateMatrix.Random<double>(400, Draws, 1) + plane.OuterProduct(CreateVector.Random<double>(Draws, 2));
        Vector<double>[] estimates =
        [
            .. result.Partition.Groups().Select(rows => Shared.Matrix("v", "1").Rows(rows).Estimator().Row(0) * errors.Rows(rows)),
        ];
        double Size(CalibratedTest test) =>
            Enumerable
                .Range(0, Draws)
                .Average(draw => RandomFields.TTest(estimates.Select(b => b[draw])) <= test.Chosen.Threshold ? 1.0 : 0);
        Size(before).Should().BeApproximately(im.SizeUnderTrend.Value, 0.05).And.BeGreaterThan(0.1);
        Size(im).Should().BeApproximately(0.05, 0.02);
    }

    [Theory]
    [InlineData(FewClusterMethod.Im)]
    [InlineData(FewClusterMethod.Crs)]
    [InlineData(FewClusterMethod.Cce)]
    [Trait("Speed", "Slow")]
    public void The_set_inverts_the_stricter_test(FewClusterMethod method)
    {
        Dataset data = Shared.SelectRows(Enumerable.Range(0, 200));
        RegressionFit fit = Regression.Fit(data, "y ~ v");
        Grouping[] partitions = [KMedoids.Cluster(Where.ReadFrom(data), 11).Partition];
        CalibrationResult Run(double value) =>
            PartitionChoice.Infer(
                fit,
                "v",
                Where,
                partitions,
                new()
                {
                    Method = method,
                    NullValue = value,
                    Draws = 2_000,
                }
            );
        Run(0).Details[0].TrendBinds.Should().BeTrue();
        Expect.Duality(value => Run(value).Headline);
    }

    [Theory]
    [InlineData("y ~ w", "w", true)]
    [InlineData("y ~ v + east + north", "v", false)]
    [InlineData("y ~ v + east + north", "east", false)]
    [Trait("Speed", "Slow")]
    public void Where_the_plane_does_not_bind_the_numbers_stand(string formula, string coefficient, bool isSimulated)
    {
        RegressionFit fit = Regression.Fit(Shared.Set("w", row => row("z2")), formula);
        LearnedClustersResult result = LearnedClusters.Infer(fit, coefficient, Where);
        result.Headline.ShouldMatch(LearnedClusters.Infer(fit, coefficient, Where, new() { CalibrateForTrend = false }).Headline, 0);
        result.Details[0].SizeUnderTrend.HasValue.Should().Be(isSimulated);
        result.Headline.ShouldNotWarn(WarningKind.TrendBinds);
        result.ShouldNotWarn(WarningKind.LongRangeDependence);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void CRS_says_when_calibration_leaves_it_nothing_to_reject()
    {
        Grouping[] partitions = [KMedoids.Cluster(Where.ReadFrom(Shared), 6).Partition];
        TestResult crs = PartitionChoice
            .Infer(Regression.Fit(Shared, "y ~ v"), "v", Where, partitions, new() { Method = FewClusterMethod.Crs })
            .Headline;
        (crs.RawPValue, crs.Rejects, crs.ConfidenceSet).Should().Be((1 / 32.0, false, ConfidenceSet.WholeLine));
        crs.Warnings.Should()
            .Contain(warning => warning.Kind == WarningKind.CannotReject && warning.Message.StartsWith("Under the fitted dependence"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_broad_pattern_that_is_no_plane_is_still_warned_of()
    {
        static double Bowl(Func<string, double> row) => 0.3 * Math.Pow(row("east") - 5, 2);
        Dataset data = Synthetic.Table(1, 1_500).Set("y", row => row("z") + Bowl(row)).Set("v", row => 3 * row("v") + Bowl(row));
        RegressionFit fit = Regression.Fit(data, "y ~ v");
        LearnedClustersOptions options = new() { Partitions = [KMedoids.Cluster(Where.ReadFrom(data), 40).Partition], Draws = 500 };
        LearnedClusters.Infer(fit, "v", Where, options).Headline.ShouldWarn(WarningKind.LongRangeDependence);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void An_outcome_that_is_exactly_a_plane_keeps_its_answer_and_its_warning()
    {
        RegressionFit fit = Regression.Fit(Shared.Set("y", row => row("v") + row("east") + 2 * row("north")), "y ~ v");
        LearnedClusters.Infer(fit, "v", Where).Headline.ShouldWarn(WarningKind.LongRangeDependence);
    }
}
