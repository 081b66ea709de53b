using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.InternalInstruments;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Spatial;

public class LocationWarningsTests
{
    private static readonly Dataset Table = Synthetic.Table(1, 150);

    [Theory]
    [InlineData("lat", "lon", true)]
    [InlineData("Latitude", "Longitude", true)]
    [InlineData("INTPTLAT", "INTPTLONG", true)]
    [InlineData("gps_lat2", "gps_lng2", true)]
    [InlineData("point_y", "point_x", true)]
    [InlineData("lat", "second", true)]
    [InlineData("lon", "lat", false)]
    [InlineData("population_lon", "population_lat", false)]
    [InlineData("latlon_1", "latlon_2", false)]
    [InlineData("first", "second", false)]
    [Trait("Speed", "Slow")]
    public void Names_that_say_that_the_coordinates_are_swapped_reach_every_method(string longitude, string latitude, bool swapped)
    {
        Dataset data = Table.Set(longitude, row => row("east")).Set(latitude, row => row("north"));
        (RegressionFit fit, Locations map) = (Regression.Fit(data, "y ~ x"), Locations.Geographic(longitude, latitude));
        IEnumerable<InferenceWarning>[] warnings =
        [
            WaldTests.Infer(fit, "x", StandardErrors.Conley(map, 150)).Warnings,
            LearnedClusters.Infer(fit, "x", map, new() { Draws = 200, Restarts = 1 }).Headline.Warnings,
            InternalIv.Infer(fit, "x", "g", Exclusion.Distance(map, 150)).Warnings,
            KMedoids.Cluster(map.ReadFrom(data), 3).Warnings,
            Qmle.Fit(fit.Residuals, map.ReadFrom(data)).Warnings,
        ];
        warnings.Select(list => list.Any(warning => warning.Kind == WarningKind.SwappedCoordinates)).Should().AllBeEquivalentTo(swapped);
    }

    [Theory]
    [InlineData(1.5, true)]
    [InlineData(150, false)]
    public void A_cutoff_in_degrees_reaches_almost_nobody(double cutoff, bool warns)
    {
        (RegressionFit fit, Locations map) = (Regression.Fit(Table, "y ~ x"), Locations.Geographic("east", "north"));
        IInferenceResult[] results =
        [
            WaldTests.Infer(fit, "x", StandardErrors.Conley(map, cutoff)),
            InternalIv.Infer(fit, "x", "g", Exclusion.Distance(map, cutoff)),
        ];
        results.Select(result => result.Warnings.Any(warning => warning.Kind == WarningKind.ShortCutoff)).Should().AllBeEquivalentTo(warns);
    }
}
