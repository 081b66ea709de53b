using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;

namespace ClusterInference.Tests.Calibration;

/// <summary>Clusters that identify the coefficient badly or not at all.</summary>
[Trait("Speed", "Slow")]
public class IslandTests
{
    private static readonly Locations Globe = Locations.Geographic("lon", "lat"),
        Where = Locations.Planar("east", "north");

    private static LearnedClustersResult Run(Dataset data, LearnedClustersOptions options = null) =>
        LearnedClusters.Infer(Regression.Fit(data, "y ~ x"), "x", Globe, options);

    [Fact]
    public void One_remote_place_is_left_out_and_named()
    {
        Dataset data = TestData.Case("island_1.csv");
        LearnedClustersResult result = Run(data);
        (Math.Round(result.Headline.Estimate, 3), Math.Round(result.Headline.PValue, 3), result.Headline.ClusterCount)
            .Should()
            .Be((0.581, 0.004, 6));
        result.Details[0].RowsLeftOut.Should().Equal(0);
        result.ClusterEstimates.Weights.Order().ShouldBeNear([0, .. Enumerable.Repeat(1 / 6.0, 6)]);
        result.Headline.Warnings.Should().ContainSingle().Which.Message.Should().StartWith("IM and CRS leave out row 1,");
        result.For(FewClusterMethod.Cce).RowsLeftOut.Should().BeEmpty();
        Run(data, new() { Partitions = result.Partitions }).Headline.ShouldMatch(result.Headline, 0);
        Run(data, new() { MaxClusters = 6 }).Headline.ClusterCount.Should().Be(5);
        Expect.Refused(() => Run(data, new() { SkipUnidentified = false }), "No candidate partition suits IM*(1 row)*");
        Expect.Refused(() => Run(data, LearnedClustersOptions.Published), "No candidate partition suits IM*");
    }

    [Fact]
    public void The_rows_left_out_are_counted_in_the_table_and_not_in_the_fit()
    {
        Dataset data = TestData.Case("island_1.csv").SelectRows(Enumerable.Range(0, 200).Reverse());
        data = data.With(Column.Numbers("y", data["y"].ToNumbers().Select((value, row) => row < 5 ? double.NaN : value)));
        LearnedClustersResult result = Run(data);
        result.Details[0].RowsLeftOut.Should().Equal(199);
        result.Warnings.Should().Contain(warning => warning.Kind == WarningKind.ClustersLeftOut && warning.Message.Contains("row 200,"));
    }

    [Fact]
    public void Three_remote_places_mislead_the_default_which_warns_but_not_Efficient()
    {
        Dataset data = TestData.Case("island_3.csv");
        LearnedClustersResult result = Run(data);
        Math.Round(result.Headline.Estimate, 3).Should().Be(0.952);
        result
            .Headline.Warnings.Should()
            .ContainSingle(warning => warning.Kind == WarningKind.DominantCluster)
            .Which.Message.Should()
            .Match("*3 rows*17% of the weight*");

        LearnedClustersResult efficient = Run(data, LearnedClustersOptions.Efficient);
        efficient.Headline.Estimate.Should().BeApproximately(0.661, 0.05);
        efficient.ShouldNotWarn(WarningKind.DominantCluster);
        Run(data, new() { PrecisionWeights = true }).Headline.Estimate.Should().BeApproximately(0.661, 0.1);
        Run(data.SelectRows(Enumerable.Range(0, 200).Where(row => data["lon"].ToNumbers()[row] > -150)))
            .Headline.Warnings.Should()
            .BeEmpty();
    }

    [Fact]
    public void A_treatment_in_part_of_the_map_keeps_its_whole_partition_by_default_and_gains_from_weights()
    {
        Dataset data = Synthetic.Table(1, 600).Set("x", row => row("east") > 4 ? row("x") : 0).Set("y", row => row("z"));
        RegressionFit fit = Regression.Fit(data, "y ~ x");
        LearnedClustersResult usual = LearnedClusters.Infer(fit, "x", Where),
            weighted = LearnedClusters.Infer(fit, "x", Where, new() { PrecisionWeights = true });
        usual.Details[0].RowsLeftOut.Should().BeEmpty();
        usual
            .Warnings.Should()
            .Contain(warning => warning.Kind == WarningKind.CandidatesExcluded && warning.Message.Contains("PrecisionWeights"));

        int[] untreated =
        [
            .. weighted
                .Partition.Groups()
                .Where(rows => data.Vector("x").Rows(rows).All(value => value == 0))
                .SelectMany(rows => rows)
                .Order(),
        ];
        weighted.Details[0].RowsLeftOut.Should().NotBeEmpty().And.Equal(untreated);
        weighted.Headline.ClusterCount.Should().Be(weighted.ClusterEstimates.Estimates.Count(estimate => estimate is not null));
    }

    [Fact]
    public void An_effect_that_varies_over_the_map_sets_the_headline_far_from_the_full_sample()
    {
        // The regressor varies most where it has an effect, so the full sample sees little else.
        Dataset data = Synthetic
            .Table(1, 500)
            .Set("x", row => row("v") * (row("east") > 7 ? 10 : 1))
            .Set("y", row => (row("east") > 7 ? row("x") : 0) + row("z"));
        IEnumerable<string> Warnings(string formula, LearnedClustersOptions options = null) =>
            LearnedClusters
                .Infer(Regression.Fit(data, formula), "x", Where, options)
                .Headline.Warnings.Where(warning => warning.Kind == WarningKind.EstimatesDisagree)
                .Select(warning => warning.Message);
        Warnings("y ~ x").Should().ContainMatch("*the effect varies over the map*");

        // Without an effect anywhere, the gap is the noise of the clusters in which the regressor varies little.
        Warnings("z ~ x").Should().ContainMatch("*gap may be noise*");
        Warnings("z ~ v + x", new() { Method = FewClusterMethod.Cce }).Should().BeEmpty();
    }

    [Theory]
    [InlineData("I(y > 0) ~ x", "x", ModelFamily.Logit, true)]
    [InlineData("y ~ 1 | x ~ z", "x", ModelFamily.Linear, false)]
    public void Other_models_answer_from_the_other_clusters_too(string formula, string coefficient, ModelFamily family, bool mayBeBiased)
    {
        Dataset data = TestData.Case("island_1.csv").Set("z", row => row("x") + Math.Sin(1e3 * row("lat")));
        var options = new RegressionOptions { Family = family };
        LearnedClustersResult result = LearnedClusters.Infer(Regression.Fit(data, formula, options), coefficient, Globe);
        RegressionFit mainland = Regression.Fit(data.SelectRows(Enumerable.Range(1, 199)), formula, options);
        Partition clusters = Partition.FromLabels(result.Partition.Assignments.Skip(1));
        result.Headline.RawPValue.ShouldBeNear(
            FewClusterTests.Infer(mainland, coefficient, clusters, new() { CorrectCurvature = true }).PValue,
            mayBeBiased ? 0.2 : 1e-7
        );
        result
            .Headline.Warnings.Single(warning => warning.Kind == WarningKind.ClustersLeftOut)
            .Message.Contains("biased")
            .Should()
            .Be(mayBeBiased);
    }
}
