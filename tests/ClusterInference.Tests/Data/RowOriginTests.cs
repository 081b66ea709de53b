using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Data;

/// <summary>A partition or locations made for one fit, given to another: the rows are aligned, or the call is refused.</summary>
public class RowOriginTests
{
    private static readonly Dataset Table = Synthetic.Table(1, 150);
    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly LearnedClustersOptions Quick = new() { Draws = 200, Restarts = 2 };

    private static readonly Dictionary<string, Func<RegressionFit, Partition>> Sources = new()
    {
        ["learned"] = fit => LearnedClusters.Infer(fit, "x", Map, Quick).Partition,
        ["learned on arrays"] = fit =>
            LearnedClusters.Infer(fit, "x", Locations.Planar(fit.Data["east"].ToNumbers(), fit.Data["north"].ToNumbers()), Quick).Partition,
        ["k-medoids"] = fit => KMedoids.Cluster(Map.ReadFrom(fit.Data), 6).Partition,
        ["a column"] = fit => FewClusterTests.EstimateByCluster(fit, "x", "g").Partition,
        ["a chosen column"] = fit => PartitionChoice.Infer(fit, "x", Map, ["g"], new() { Draws = 200 }).Partition,
    };

    public static TheoryData<string> SourceNames => [.. Sources.Keys];

    [Theory]
    [MemberData(nameof(SourceNames))]
    [Trait("Speed", "Slow")]
    public void A_partition_follows_its_rows(string source) =>
        Expect.ForSeeds(
            seed =>
            {
                Partition partition = Sources[source](Fit(Table));
                Dataset labelled = Table.With(Column.Numbers("truth", partition.Assignments));
                Dataset[] others =
                [
                    labelled.Shuffled(seed),
                    new Dataset(labelled.Shuffled(seed).Columns.Select(column => Column.Numbers(column.Name, column.ToNumbers()))),
                    labelled.Shuffled(seed).SelectRows(Enumerable.Range(0, 120)),
                    new Dataset(
                        labelled.Shuffled(seed).Columns.Select(column => Column.Numbers(column.Name.ToUpperInvariant(), column.ToNumbers()))
                    ),
                    labelled.With(labelled.Shuffled(seed)["x"], labelled.Shuffled(seed)["w"]),
                    Without(labelled, 9),
                    labelled.Set("y", row => row("y") * row("w")).Set("east", row => 2 * row("east")),
                    labelled.With(labelled.Shuffled(seed)["x"]),
                ];
                foreach (Dataset other in others)
                    Clustered(other, partition).ShouldMatch(Clustered(other, "truth"));
            },
            2
        );

    [Fact]
    public void Sorted_rows_with_a_new_outcome_are_found_by_their_place_or_refused()
    {
        Dataset Changed(Partition partition) =>
            Table.With(Column.Numbers("truth", partition.Assignments)).Shuffled(1).Set("y", row => row("y") + row("v"));
        Partition named = Sources["learned"](Fit(Table)),
            unnamed = Sources["learned on arrays"](Fit(Table));
        Clustered(Changed(named), named).ShouldMatch(Clustered(Changed(named), "truth"));
        Expect.Refused(() => Clustered(Changed(unnamed), unnamed), "The partition was made for other rows*");
    }

    [Fact]
    public void Dummies_that_a_sort_leaves_in_place_do_not_hide_it()
    {
        Dataset data = new Dataset(Table["y"], Table["x"], Table["east"], Table["north"]).With(
            Enumerable
                .Range(0, 5)
                .Select(year => Column.Numbers($"d{year}", Enumerable.Range(0, 150).Select(row => row % 5 == year ? 1 : 0)))
        );
        Dataset Sorted(Partition partition) =>
            data.With(Column.Numbers("truth", partition.Assignments))
                .SelectRows(Enumerable.Range(0, 150).OrderByDescending(row => row / 5))
                .Set("y", row => Math.Exp(row("y") / 9));
        Partition named = Sources["k-medoids"](Fit(data)),
            unnamed = Sources["learned on arrays"](Fit(data));
        Clustered(Sorted(named), named).ShouldMatch(Clustered(Sorted(named), "truth"));
        Expect.Refused(() => Clustered(Sorted(unnamed), unnamed), "*other rows*FromLabels*");
    }

    [Theory]
    [InlineData("learned")]
    [InlineData("learned on arrays")]
    public void Tables_that_were_cut_differently_to_one_length_are_not_matched_by_position(string source)
    {
        Dataset Cut(int dropped) => Table.SelectRows(Enumerable.Range(0, 150).Where(row => row != dropped));
        Expect.Refused(() => Clustered(Cut(140), Sources[source](Fit(Cut(3)))), "*other rows*");
    }

    [Fact]
    public void Coordinates_called_x_and_y_are_not_taken_for_the_model_s_x_and_y()
    {
        RegressionFit fit = Fit(Without(Table, 3));
        Dataset kept = Table.SelectRows(fit.Rows),
            coordinates = new(Column.Numbers("x", kept["east"].ToNumbers()), Column.Numbers("y", kept["north"].ToNumbers()));
        WaldTests
            .Infer(fit, "x", StandardErrors.Conley(Locations.Planar("x", "y").ReadFrom(coordinates), 1.5))
            .ShouldMatch(WaldTests.Infer(fit, "x", StandardErrors.Conley(Map, 1.5)));
    }

    [Fact]
    public void A_row_that_the_first_fit_dropped_takes_its_cluster_from_the_column_or_is_refused()
    {
        RegressionFit first = Fit(Without(Table, 3));
        Dataset second = Without(Table, 140);
        Clustered(second, Sources["a column"](first)).ShouldMatch(Clustered(second, "g"));
        Expect.Refused(() => Clustered(second, Sources["learned"](first)), "*other rows*Make it again*");
    }

    [Fact]
    public void A_table_of_just_the_fitted_rows_takes_the_partition_in_order()
    {
        RegressionFit first = Fit(Without(Table, 3));
        Partition partition = Sources["learned on arrays"](first);
        Dataset kept = Table
            .SelectRows(first.Rows)
            .Set("y", row => row("y") - row("w"))
            .With(Column.Numbers("truth", partition.Assignments));
        Clustered(kept, partition).ShouldMatch(Clustered(kept, "truth"));
    }

    [Fact]
    public void Locations_that_were_read_from_a_table_follow_their_rows_too()
    {
        TestResult Conley(Dataset data, Locations locations) => WaldTests.Infer(Fit(data), "x", StandardErrors.Conley(locations, 1.5));
        Dataset keyed = Table.With(Column.Numbers("key", Enumerable.Range(0, 150)));
        Locations fromAll = Map.ReadFrom(keyed),
            fromOwnTable = Map.ReadFrom(new Dataset(keyed["key"], keyed["east"], keyed["north"]));
        Conley(keyed.Shuffled(1), fromAll).ShouldMatch(Conley(Table, Map));
        Conley(new Dataset(keyed["key"], keyed["y"], keyed["x"]).Shuffled(2), fromOwnTable).ShouldMatch(Conley(Table, Map));
        Conley(new Dataset(keyed["y"], keyed["x"]), fromOwnTable).ShouldMatch(Conley(Table, Map));
        Expect.Refused(() => Conley(Synthetic.Table(2, 90), fromAll), "'east' was read from a table of 150 rows*");
    }

    private static RegressionFit Fit(Dataset data) => Regression.Fit(data, "y ~ x");

    private static Dataset Without(Dataset data, int dropped) =>
        data.With(Column.Numbers("y", data["y"].ToNumbers().Select((value, row) => row == dropped ? double.NaN : value)));

    private static TestResult Clustered(Dataset data, Grouping clusters) => WaldTests.Infer(Fit(data), "x", StandardErrors.Cr1(clusters));
}
