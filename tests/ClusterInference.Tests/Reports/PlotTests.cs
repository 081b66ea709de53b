using System.Text.RegularExpressions;
using System.Xml.Linq;
using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.Reports;
using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Spatial;
using static ClusterInference.Tests.Reports.Analyses;

namespace ClusterInference.Tests.Reports;

public class PlotTests
{
    [Fact]
    public void Intervals_are_drawn_where_their_ticks_say()
    {
        XElement svg = Parse.Xml(Plots.Intervals(Subsampled));
        svg.ShouldShow("piece", 'x', Subsampled.Tests.SelectMany(test => test.ConfidenceSet.Ends()));
        svg.ShouldShow("estimate", 'x', Subsampled.Tests.Select(test => test.Estimate));
        svg.ShouldShow("null", 'x', [0, 0]);
        svg.Texts("y-value").Should().Equal("Score subsampling", "CR1");
        svg.Points("estimate")[0].Y.Should().BeLessThan(svg.Points("estimate")[1].Y);
    }

    [Fact]
    public void A_split_set_has_a_gap_and_arrows_and_an_empty_one_has_no_bar()
    {
        XElement svg = Parse.Xml(Plots.Intervals(Wald with { ConfidenceSet = Split }, Wald with { ConfidenceSet = ConfidenceSet.Empty }));
        svg.Marks("piece").Should().HaveCount(2);
        svg.ShouldShow("cap", 'x', [-0.5, -0.5, 2, 2]);
        svg.Points("arrow").Select(point => point.X).Should().Equal(svg.Points("frame")[..2].Select(corner => corner.X));
        svg.Texts("set").Should().Equal("(−∞, −0.5000] ∪ [2.000, ∞)", "empty");
        Expect.Refused(() => Plots.Intervals(), "*no tests*");
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, 5)]
    [InlineData(-3e-12, 8e-12)]
    [InlineData(1e15, 4e15)]
    [InlineData(1000.0001, 1000.0002)]
    [InlineData(-1e200, 1e200)]
    [InlineData(0.1, 0.7)]
    public void Ticks_are_few_distinct_and_say_their_values(double low, double high)
    {
        Axis axis = Axis.Around("", [low, high, double.PositiveInfinity, double.NaN]);
        axis.Ticks.Length.Should().BeInRange(3, 10);
        axis.Ticks.Select(tick => Parse.Number(tick.Text))
            .Should()
            .OnlyHaveUniqueItems()
            .And.Subject.ShouldBeNear(axis.Ticks.Select(tick => tick.Value), 1e-12);
    }

    [Fact]
    public void Cluster_estimates_lie_over_the_confidence_band()
    {
        XElement svg = Parse.Xml(Plots.ClusterEstimates(Learned.ClusterEstimates, Learned.Headline));
        ConfidenceSet set = Learned.Headline.ConfidenceSet;
        svg.ShouldShow("estimate", 'y', Learned.ClusterEstimates.Estimates.Select(estimate => estimate.Value));
        svg.ShouldShow("band", 'y', [set.Upper, set.Upper, set.Lower, set.Lower]);
        Parse
            .Xml(Plots.ClusterEstimates(Learned.ClusterEstimates, Learned.Headline with { ConfidenceSet = Split }))
            .Marks("arrow")
            .Should()
            .HaveCount(2);
        Expect.Refused(() => Plots.ClusterEstimates(Learned.ClusterEstimates, Wald), "*'x'*'w'*");
    }

    [Fact]
    public void A_cluster_without_an_estimate_is_marked()
    {
        ClusterEstimates estimates = FewClusterTests.EstimateByCluster(
            Fit,
            "x",
            Partition.FromLabels(Enumerable.Range(0, 159).Select(row => row == 0 ? 9 : row % 3))
        );
        XElement svg = Parse.Xml(Plots.ClusterEstimates(estimates));
        svg.Points("estimate").Should().HaveCount(3);
        svg.Points("missing").Single().X.Should().Be(svg.Points("x-tick")[^1].X);
    }

    [Fact]
    public void The_correlogram_shows_both_series()
    {
        XElement svg = Parse.Xml(Plots.Correlogram(Learned));
        svg.ShouldShow("empirical", 'x', Learned.Correlogram.Select(bin => bin.Distance));
        svg.ShouldShow("empirical", 'y', Learned.Correlogram.Select(bin => bin.Empirical));
        svg.ShouldShow("fitted", 'y', Learned.Correlogram.Select(bin => bin.Fitted));
    }

    [Fact]
    public void Size_and_power_show_every_candidate_and_ring_the_chosen()
    {
        XElement svg = Parse.Xml(Plots.SizeAndPower(Learned));
        Candidate[] candidates = [.. Learned.Candidates.OrderBy(candidate => candidate.Method)];
        svg.ShouldShow("size", 'y', candidates.Select(candidate => candidate.NominalSize.Value));
        svg.ShouldShow("power", 'y', candidates.Select(candidate => candidate.Power.Value), panel: 1);
        svg.ShouldShow("chosen", 'x', Learned.Tests.Select(test => (double)test.ClusterCount), panel: 1);
    }

    [Fact]
    public void Critical_values_show_each_tail_and_the_chosen_size()
    {
        XElement svg = Parse.Xml(Plots.CriticalValues(Subsampled));
        svg.ShouldShow(
            "critical",
            'y',
            [.. Subsampled.CriticalValues.Select(values => values.Upper), .. Subsampled.CriticalValues.Select(values => -values.Lower)]
        );
        svg.ShouldShow("chosen", 'x', [Subsampled.SubsampleSize, Subsampled.SubsampleSize]);
        svg.ShouldShow("normal", 'y', [1.96, 1.96]);
    }

    [Fact]
    public void The_sweep_shows_estimates_information_and_where_both_run_out()
    {
        XElement svg = Parse.Xml(Plots.Sweep(Sweep, "Cutoff <km>"));
        InternalIvResult[] results = [.. Sweep.Points.Take(3).Select(point => point.Result)];
        svg.ShouldShow("estimate", 'y', results.Select(result => result.Headline.Estimate));
        svg.ShouldShow("effective", 'y', results.Select(result => result.EffectiveSampleSize), panel: 1);
        svg.ShouldShow("missing", 'x', [20]);
        svg.Texts("x-label").Should().Equal("Cutoff <km>");
        svg.ShouldShow("other-piece", 'y', results.SelectMany(result => result.OtherVariance.ConfidenceSet.Ends()));
    }

    [Fact]
    public void The_picture_of_A_marks_forward_demeaning_in_order_of_cluster_and_time()
    {
        const int Periods = 15,
            Rows = 4 * Periods;
        RegressionFit fit = Regression.Fit(Synthetic.DynamicPanel(1, 4, Periods).Shuffled(1), "y ~ x | id");
        XElement svg = Parse.Xml(Plots.LeaveOutMatrix(InternalIv.Infer(fit, "x", "id", Exclusion.WeakExogeneity("t"))));
        (double left, double top) = svg.Points("frame")[0];
        int Cell(Group pixels, double origin) => (int)Math.Round((Parse.Number(pixels.Value) - origin) * Rows / 480);
        IEnumerable<(int, int)> Marked(string role) =>
            from run in Regex.Matches(svg.Marks(role).Single().Attribute("d").Value, @"M([\d.]+) ([\d.]+)H([\d.]+)")
            from column in Enumerable.Range(Cell(run.Groups[1], left), Cell(run.Groups[3], left) - Cell(run.Groups[1], left))
            select (Cell(run.Groups[2], top), column);
        IEnumerable<(int, int)> Expected(double above) =>
            from i in Enumerable.Range(0, Rows)
            from j in Enumerable.Range(i, Periods - i % Periods)
            where Math.Abs((i == j ? 1 : 0) - 1.0 / (Periods - i % Periods)) > above
            select (i, j);
        Marked("small").Should().Equal(Expected(0.01));
        Marked("large").Should().Equal(Expected(0.1));
    }

    [Fact]
    public void The_picture_of_a_large_A_says_that_it_shows_a_corner()
    {
        RegressionFit fit = Regression.Fit(Synthetic.DynamicPanel(1, 500, 5), "y ~ x | id");
        XElement svg = Parse.Xml(Plots.LeaveOutMatrix(InternalIv.Infer(fit, "x", "id", Exclusion.WeakExogeneity("t"))));
        svg.Texts("x-label").Single().Should().EndWith("first 300 of 2,500");
    }

    [Fact]
    public void The_map_puts_each_place_in_its_cluster()
    {
        XElement svg = Parse.Xml(Plots.ClusterMap(Learned));
        double[] east = Fit.Data["east"].ToNumbers();
        (double X, double Y)[] ticks = svg.Points("x-tick");
        double[] values = [.. svg.Texts("x-value").Select(Parse.Number)];
        double East(double pixel) => values[0] + (pixel - ticks[0].X) / (ticks[^1].X - ticks[0].X) * (values[^1] - values[0]);
        svg.Marks("places")
            .Select(path => path.Points().Average(point => East(point.X)))
            .ShouldBeNear(
                Fit.Rows.Zip(Learned.Partition.Assignments)
                    .GroupBy(row => row.Second)
                    .OrderBy(cluster => cluster.Key)
                    .Select(cluster => cluster.Average(row => east[row.First])),
                1e-3
            );
        svg.Texts("cluster").Should().Equal(Learned.Partition.Labels);
        svg.Texts("x-label").Concat(svg.Texts("y-label")).Should().Equal("east", "north");
    }

    [Theory]
    [InlineData(10, 30, "20°E")]
    [InlineData(170, -170, "175°W")]
    [InlineData(170, 190, "180°")]
    [InlineData(350, 10, "0°")]
    public void Twenty_degrees_of_longitude_at_sixty_north_are_as_long_as_ten_of_latitude(double west, double east, string tick)
    {
        XElement svg = Map(Locations.Geographic([west, east, west], [55, 55, 65]), [0, 1, 2]);
        (double X, double Y)[] dots = svg.Points("places");
        (dots[1].X - dots[0].X).Should().BeGreaterThan(300).And.BeApproximately(dots[0].Y - dots[2].Y, 0.2);
        svg.Texts("x-value").Should().Contain(tick);
    }

    [Fact]
    public void Planar_maps_have_one_scale_even_for_places_on_a_line()
    {
        (double X, double Y)[] dots = Map(Locations.Planar([0.0, 300, 0], [0.0, 0, 100]), [0, 1, 2]).Points("places");
        (dots[1].X - dots[0].X).Should().BeApproximately(3 * (dots[0].Y - dots[2].Y), 0.4);
        Map(Locations.Planar([1.0, 2, 3], [7.0, 7, 7]), [0, 0, 1])
            .Points("places")
            .Select(dot => dot.Y)
            .Distinct()
            .Should()
            .ContainSingle();
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_map_of_very_many_places_stays_small_and_keeps_a_tiny_cluster()
    {
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, 200_000).Select(_ => random.NextDouble())];
        double[] east = Draw();
        XElement svg = Map(Locations.Planar(east, Draw()), east.Select((value, row) => row == 0 ? 9 : (int)(4 * value)));
        svg.ToString().Length.Should().BeLessThan(250_000);
        svg.Marks("places")
            .Select(path => path.Points().Length)
            .Should()
            .HaveCount(5)
            .And.EndWith(1)
            .And.Subject.Sum()
            .Should()
            .BeInRange(6_000, 12_000);
    }

    private static XElement Map(Locations locations, IEnumerable<int> clusters) =>
        Parse.Xml(MapChart.Draw(locations.Resolve(null), Partition.FromLabels(clusters), locations));
}
