using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Spatial;

public class LocationsTests
{
    [Fact]
    public void Swapped_longitude_and_latitude_are_suggested() =>
        Expect.Refused(
            () => KMedoids.Cluster(Locations.Geographic("lat", "lon").ReadFrom(TestData.Counties), 2),
            "*latitude 'lon'*row*swapped*"
        );

    [Theory]
    [InlineData(175, false)]
    [InlineData(175, true)]
    [InlineData(355, true)]
    public void Longitudes_may_cross_the_date_line_or_run_to_360(double shift, bool wrapped)
    {
        Dataset data = Synthetic.Table(1);
        double[] lon = data["east"].ToNumbers(),
            lat = data["north"].ToNumbers();
        KMedoidsResult plain = KMedoids.Cluster(Locations.Geographic(lon, lat), 4);
        KMedoidsResult moved = KMedoids.Cluster(
            Locations.Geographic(lon.Select(east => wrapped && east + shift > 180 ? east + shift - 360 : east + shift), lat),
            4
        );
        moved.Cost.ShouldBeNear(plain.Cost);
        moved.MedoidRows.Should().BeEquivalentTo(plain.MedoidRows);
    }

    [Fact]
    public void One_place_written_in_two_ways_is_one_place() =>
        Locations
            .Geographic([-86.641472, 273.358528, 180, -180, 10, 20], [32.5, 32.5, 0, 0, 90, 90])
            .Resolve(null)
            .PlaceCount.Should()
            .Be(3);

    [Theory]
    [InlineData(0, 1, 5.0, "*not symmetric*row 2, column 1*row 1, column 2 is 5*")]
    [InlineData(2, 1, -1.0, "*row 3, column 2 is -1*")]
    [InlineData(0, 2, double.NaN, "*row 1, column 3 is NaN*")]
    [InlineData(2, 0, double.PositiveInfinity, "*row 3, column 1 is Infinity*")]
    [InlineData(1, 1, 0.5, "*row 2, column 2*diagonal*")]
    public void A_bad_dissimilarity_is_refused_with_its_cell(int row, int column, double value, string message)
    {
        Matrix<double> matrix = Dense.Euclidean([0, 1, 3]);
        matrix[row, column] = value;
        Expect.Refused(() => Locations.Dissimilarity(matrix), message);
    }

    [Fact]
    public void An_oversized_matrix_is_refused_before_it_is_copied() =>
        Expect.Refused(() => Locations.Dissimilarity(CreateMatrix.Sparse<double>(200_000, 200_000)), "*200,000 places*limit is 10,000*");

    [Fact]
    public void A_missing_coordinate_matters_only_in_a_fitted_row()
    {
        Dataset data = Synthetic.Table(1).Set("east", row => row("g") == 7 ? double.NaN : row("east"));
        int missing = data.Groups("g")[7].Length;
        Expect.Refused(
            () => LearnedClusters.Infer(Regression.Fit(data, "y ~ x"), "x", Locations.Planar("east", "north")),
            $"*'east' is missing in {missing} *drop*"
        );
        RegressionFit masked = Regression.Fit(data.Set("y", row => row("y") + 0 * row("east")), "y ~ x");
        Locations.Planar(data["east"].ToNumbers(), data["north"].ToNumbers()).Resolve(masked.Sample).RowCount.Should().Be(120 - missing);
    }

    [Fact]
    public void Rows_find_their_place_in_a_matrix_by_id()
    {
        var matrix = new DissimilarityMatrix(Dense.Euclidean([0, 1, 10, 11]), ["a", "b", "c", "d"]);
        var data = new Dataset(Column.Text("town", ["d", "a", "b", "a", "c"]));
        IReadOnlyList<int> found = KMedoids.Cluster(Locations.Dissimilarity(matrix, "town").ReadFrom(data), 2).Partition.Assignments;
        found.Select(cluster => cluster == found[0]).Should().Equal(true, false, false, false, true);
        Expect.Refused(
            () => Locations.Dissimilarity(matrix, "town").ReadFrom(new Dataset(Column.Text("town", ["e"]))),
            "*'town'*'e'*lacks*"
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Earlier_neighbours_match_a_full_search_and_the_order_runs_coarse_to_fine() =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, 300);
                var tree = new KdTree([data["east"].ToNumbers(), data["north"].ToNumbers(), data["x"].ToNumbers()]);
                int[] order = MaxMinOrder.Of(tree),
                    found = EarlierNeighbors.Find(tree, order, 5);
                order.Should().BeEquivalentTo(Enumerable.Range(0, 300));
                double least = double.PositiveInfinity;
                for (int rank = 1; rank < 300; rank++)
                {
                    int[] nearest =
                    [
                        .. Enumerable.Range(0, rank).OrderBy(other => tree.SquaredDistance(order[rank], order[other])).Take(5),
                    ];
                    found.Skip(5 * rank).Take(nearest.Length).Should().Equal(nearest);
                    double gap = Math.Sqrt(tree.SquaredDistance(order[rank], order[nearest[0]]));
                    gap.Should().BeLessThan(1.2 * least);
                    least = Math.Min(least, gap);
                }
            },
            3
        );
}
