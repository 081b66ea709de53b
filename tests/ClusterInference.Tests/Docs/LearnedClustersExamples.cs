using ClusterInference;
using ClusterInference.Clustering;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;

namespace Manual;

[Trait("Speed", "Slow")]
public class LearnedClustersExamples
{
    [Fact]
    public void Learned_clusters_and_their_pieces()
    {
        var data = TestData.Counties;

        var fit = data.Fit("turnout ~ college + homeownership + income");
        var locations = data.Geographic("lon", "lat");
        var college = fit.LearnedClusters("college", locations);
        var income = fit.LearnedClusters("income", locations, new() { Partitions = college.Partitions });

        var table = fit.LearnedClustersTable(data.Geographic("lon", "lat"));
        var paper = new JournalTable().Add(fit.Cr1("state"), "By state").Add(table, "Learned");

        var places = data.Geographic("lon", "lat").ReadFrom(data);
        var regions = KMedoids.Cluster(places, 8);
        var covariance = Qmle.Fit(fit.Residuals, places);
        var onRegions = fit.Crs("college", regions.Partition);
        var onEstimates = FewClusterTests.Im([0.41, 0.62, 0.35, 0.80, 0.57, 0.49]);
        var best = fit.PartitionChoice("college", places, [regions.Partition, "state"]);

        income.Partitions.Should().Equal(college.Partitions);
        table["college"].ShouldMatch(college.Headline);
        paper.ToString().Should().MatchRegex(@"\[0.173, 0.86\d\]");
        regions.Partition.Assignments.Should().Equal(college.Partitions[6].Assignments);
        covariance.Converged.Should().BeTrue();
        onRegions.PValue.Should().BeGreaterThanOrEqualTo(1.0 / 128);
        onEstimates.Estimate.ShouldBeNear(0.54);
        best.Partitions.Select(partition => partition.ClusterCount).Should().Equal(8, 48);
    }
}
