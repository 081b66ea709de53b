using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Tests.Clustering;

public class KMedoidsTests
{
    [Theory]
    [InlineData(2, 1941779502.7)]
    [InlineData(6, 607185021.27)]
    [InlineData(10, 379278942.64)]
    [InlineData(15, 238291691.57)]
    [Trait("Speed", "Slow")]
    public void County_costs_match_or_beat_the_best_that_R_found(int count, double best) =>
        KMedoids
            .Cluster(Locations.Geographic("lon", "lat").ReadFrom(TestData.Counties), count)
            .Cost.Should()
            .BeInRange(0.99 * best, best * (1 + 1e-10));

    [ExternalDataTheory]
    [InlineData(2, 806.37839695)]
    [InlineData(3, 548.25507633)]
    [InlineData(4, 417.58159946)]
    [InlineData(5, 297.78022386)]
    [InlineData(6, 229.78842828)]
    [InlineData(7, 190.94720517)]
    [InlineData(8, 166.25178922)]
    public void Afghan_costs_match_or_beat_the_best_that_R_found(int count, double perDistrict) =>
        (KMedoids.Cluster(Locations.Planar("lon", "lat").ReadFrom(TestData.Afghan), count).Cost / 2)
            .Should()
            .BeInRange(0.99 * perDistrict, perDistrict * (1 + 1e-10));

    [Theory]
    [InlineData("plane", 90)]
    [InlineData("plane", 450)]
    [InlineData("globe", 90)]
    [InlineData("globe", 450)]
    [InlineData("matrix", 90)]
    [InlineData("matrix", 450)]
    [Trait("Speed", "Slow")]
    public void No_single_swap_improves_the_result(string geometry, int rows) =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic.Table(seed, rows);
                double[] a = data["east"].ToNumbers(),
                    b = data["north"].ToNumbers(),
                    c = data["x"].ToNumbers(),
                    d = data["w"].ToNumbers();
                double[] lon = [.. a.Select(value => 36 * value)],
                    lat = [.. b.Select(value => 17 * value - 85)];
                Matrix<double> distances = geometry switch
                {
                    "plane" => Dense.Euclidean(a, b, c, d),
                    "globe" => Dense.GreatCircle(lon, lat),
                    _ => Dense.Euclidean(a).PointwisePower(2) + Dense.Euclidean(b).PointwiseSqrt(),
                };
                Locations locations = geometry switch
                {
                    "plane" => Locations.Planar(a, b, c, d),
                    "globe" => Locations.Geographic(lon, lat),
                    _ => Locations.Dissimilarity(distances),
                };
                double[][] squares = distances.PointwisePower(2).ToRowArrays();
                double Cost(int[] medoids) =>
                    squares.Sum(row => Math.Min(Math.Min(row[medoids[0]], row[medoids[1]]), Math.Min(row[medoids[2]], row[medoids[3]])));

                KMedoidsResult result = KMedoids.Cluster(locations, 4, new() { Restarts = 2, Seed = seed });
                result.Cost.ShouldBeNear(Cost([.. result.MedoidRows]), 1e-9);
                result.IsApproximate.Should().BeFalse();
                result
                    .MedoidRows.SelectMany(old =>
                        Enumerable.Range(0, rows).Select(row => Cost([.. result.MedoidRows.Select(kept => kept == old ? row : kept)]))
                    )
                    .Min()
                    .ShouldBeNear(result.Cost, 1e-9);
            },
            2
        );

    [Fact]
    public void Places_are_weighted_by_their_rows() =>
        KMedoids.Cluster(Locations.Planar([0, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3.0]), 1).MedoidRows.Should().Equal(3);

    [Fact]
    public void Duplicate_coordinates_give_exactly_the_clusters_asked_for_or_an_error()
    {
        Locations three = Locations.Planar([0, 0, 0, 5, 5, 9.0], [1, 1, 1, 1, 1, 1.0]);
        KMedoids.Cluster(three, 3).Partition.Sizes.Should().Equal(3, 2, 1);
        Expect.Refused(() => KMedoids.Cluster(three, 4), "4 clusters need*there are 3*");
        Expect.Refused(() => KMedoids.Cluster(Locations.Dissimilarity(Dense.Euclidean([0, 0, 1, 1])), 3), "3 clusters need*there are 2*");
    }

    [Theory]
    [InlineData(12)]
    [InlineData(25)]
    public void A_lattice_is_cut_the_same_way_in_any_unit_order_or_thread_count(int side) =>
        Expect.ForSeeds(
            seed =>
            {
                IEnumerable<int> cells = Enumerable.Range(0, side * side);
                var data = new Dataset(
                    Column.Numbers("cell", cells),
                    Column.Numbers("e", cells.Select(i => i % side)),
                    Column.Numbers("n", cells.Select(i => i / side))
                );
                Dataset other = data.Shuffled(seed).Set("e", row => 1.609 * row("e") + 500).Set("n", row => 1.609 * row("n"));
                IEnumerable<int> ByCell(Dataset table, int threads) =>
                    KMedoids
                        .Cluster(Locations.Planar("e", "n").ReadFrom(table), 5, new() { MaxThreads = threads })
                        .Partition.Assignments.Zip(table["cell"].ToNumbers())
                        .OrderBy(row => row.Second)
                        .Select(row => row.First);
                ByCell(other, 1).Should().Equal(ByCell(data, 3));
            },
            2
        );

    [Fact]
    public void Past_the_exact_limit_the_result_says_so_and_is_near_the_optimum()
    {
        // Nine equal squares are optimal for a uniform square, at a mean squared distance of side² / 6.
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, 20_000).Select(_ => 3 * random.NextDouble())];
        KMedoidsResult result = KMedoids.Cluster(Locations.Planar(Draw(), Draw()), 9);
        result.IsApproximate.Should().BeTrue();
        (result.Cost / 20_000).ShouldBeNear(1.0 / 6, 0.015);
    }
}
