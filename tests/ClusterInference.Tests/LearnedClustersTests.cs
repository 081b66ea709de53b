using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;

namespace ClusterInference.Tests;

[Trait("Speed", "Slow")]
public class LearnedClustersTests
{
    private static readonly Locations Where = Locations.Planar("east", "north");

    public static TheoryData<string, string, bool, LikelihoodKind> Recipes =>
        new()
        {
            { "y ~ x + w", "x", false, LikelihoodKind.Exact },
            { "y ~ x + w", "x", false, LikelihoodKind.NearestNeighbor },
            { "y ~ x + w", "x", true, LikelihoodKind.Exact },
            { "y ~ w | b | endog ~ z", "endog", false, LikelihoodKind.Exact },
        };

    [ExternalDataFact]
    public void The_published_pipeline_picks_the_papers_six_clusters()
    {
        LearnedClustersResult result = LearnedClusters.Infer(
            Regression.Fit(TestData.Afghan, TestData.AfghanFormula),
            "attacks",
            Locations.Planar("lon", "lat").WithTime("round"),
            LearnedClustersOptions.Published
        );
        result.Tests.Select(test => test.ClusterCount).Should().Equal(6, 6, 6);
        result.Tests.Select(test => Math.Round(test.RawPValue, 4)).Should().Equal(0.3841, 0.5625, 0.2533);
        result.Covariance.LogLikelihood.ShouldBeNear(-598.5748296, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Recipes))]
    public void Row_order_units_and_controls_in_the_outcome_change_nothing(
        string formula,
        string coefficient,
        bool published,
        LikelihoodKind likelihood
    ) =>
        Expect.ForSeeds(
            seed =>
            {
                // An unbalanced panel on a coarse grid: tied distances, and some rows that share both place and time.
                Dataset data = Synthetic
                    .Table(seed, 240)
                    .Set("east", row => Math.Round(row("east")))
                    .Set("north", row => Math.Round(row("north")));
                LearnedClustersOptions options = (published ? LearnedClustersOptions.Published : new()) with
                {
                    Likelihood = likelihood,
                    Draws = 2000,
                };
                IReadOnlyList<TestResult> Run(Dataset table) =>
                    LearnedClusters.Infer(Regression.Fit(table, formula), coefficient, Where.WithTime("b"), options).Tests;
                void Same(Dataset table, double scale = 1) =>
                    Run(table).Zip(Run(data)).Should().AllSatisfy(pair => pair.First.ShouldMatch(pair.Second, 1e-5, scale));

                Same(data.Shuffled(seed));
                Same(data.Set("y", row => row("y") + 40 * row("w") - 7));
                Same(
                    data.Set("y", row => 1e6 * row("y")).Set(coefficient, row => row(coefficient) / 100).Set("z", row => 3 * row("z")),
                    1e8
                );
                Same(
                    data.Set("east", row => 1609 * row("east") + 1e4)
                        .Set("north", row => 1609 * row("north"))
                        .Set("b", row => 12 * row("b"))
                );
            },
            2
        );

    [Theory]
    [MemberData(nameof(Recipes))]
    public void Thread_count_changes_no_bit(string formula, string coefficient, bool published, LikelihoodKind likelihood) =>
        Expect.ForSeeds(
            seed =>
            {
                RegressionFit fit = Regression.Fit(Synthetic.Table(seed, 450), formula);
                LearnedClustersOptions options = (published ? LearnedClustersOptions.Published : new()) with
                {
                    Likelihood = likelihood,
                    Draws = 2000,
                };
                IEnumerable<TestResult> Run(int threads) =>
                    LearnedClusters
                        .Infer(fit, coefficient, Where, options with { MaxThreads = threads })
                        .Tests.Select(test => test with { Options = options });
                Run(1).Should().Equal(Run(3));
            },
            1
        );

    [Fact]
    public void Absorbed_effects_give_the_same_tests_as_dummies()
    {
        Dataset data = Synthetic.Table(1, 300);
        LearnedClusters
            .Infer(Regression.Fit(data, "y ~ x | a + b"), "x", Where)
            .Tests.Zip(LearnedClusters.Infer(Regression.Fit(data, "y ~ x + C(a) + C(b)"), "x", Where).Tests)
            .Should()
            .AllSatisfy(pair => pair.First.ShouldMatch(pair.Second, 1e-5));
    }

    [Fact]
    public void A_matrix_of_Euclidean_distances_gives_the_planar_answer()
    {
        Dataset data = Synthetic.Table(1, 200);
        RegressionFit fit = Regression.Fit(data, "y ~ x + w");
        LearnedClustersResult planar = LearnedClusters.Infer(fit, "x", Where, new() { Draws = 100_000 });
        LearnedClustersResult matrix = LearnedClusters.Infer(
            fit,
            "x",
            Locations.Dissimilarity(Dense.Euclidean(data["east"].ToNumbers(), data["north"].ToNumbers())),
            new() { Draws = 100_000 }
        );
        matrix.Clusterings.Select(found => found.Cost).ShouldBeNear(planar.Clusterings.Select(found => found.Cost));
        matrix.Covariance.LogLikelihood.ShouldBeNear(planar.Covariance.LogLikelihood);
        matrix
            .Candidates.Select(candidate => candidate.Power.Value)
            .ShouldBeNear(planar.Candidates.Select(candidate => candidate.Power.Value), 0.03);
    }

    [Fact]
    public void A_lattice_given_as_a_matrix_ignores_row_order() =>
        Expect.ForSeeds(
            seed =>
            {
                Dataset data = Synthetic
                    .Table(seed, 144)
                    .With(
                        Column.Numbers("east", Enumerable.Range(0, 144).Select(i => i % 12)),
                        Column.Numbers("north", Enumerable.Range(0, 144).Select(i => i / 12))
                    );
                TestResult Run(Dataset table) =>
                    LearnedClusters
                        .Infer(
                            Regression.Fit(table, "y ~ x"),
                            "x",
                            Locations.Dissimilarity(Dense.Euclidean(table["east"].ToNumbers(), table["north"].ToNumbers()))
                        )
                        .Headline;
                Run(data.Shuffled(seed)).ShouldMatch(Run(data), 1e-5);
            },
            3
        );

    [Fact]
    public void A_panel_whose_locations_have_no_time_is_warned_of()
    {
        RegressionFit fit = Regression.Fit(
            Synthetic.Table(1, 300, 40).Set("east", row => row("g") % 7).Set("north", row => row("g") / 7),
            "y ~ x | g"
        );
        LearnedClusters.Infer(fit, "x", Where).Headline.Warnings.Should().Contain(warning => warning.Message.Contains("WithTime"));
        LearnedClusters.Infer(fit, "x", Where.WithTime("a")).Headline.ShouldNotWarn(WarningKind.MayOverReject);
    }

    [Fact]
    public void IV_leads_with_the_Anderson_Rubin_form_and_shows_the_Wald_form_beside_it()
    {
        LearnedClustersResult result = LearnedClusters.Infer(Regression.Fit(Synthetic.Table(1, 300), "y ~ w | endog ~ z"), "endog", Where);
        result
            .Tests.Select(test => test.Method)
            .Should()
            .Equal("IM (Anderson-Rubin)", "CRS (Anderson-Rubin)", "CCE (Anderson-Rubin)", "IM (Wald)", "CRS (Wald)", "CCE (Wald)");
        result.ClusterEstimates.FirstStages.Average().Should().BeApproximately(1, 0.2);
        LearnedClusters
            .Infer(Regression.Fit(result.Fit.Data, "y ~ w | endog ~ z + z2"), "endog", Where)
            .Headline.Method.Should()
            .Be("IM (Wald)");
    }

    [Theory]
    [InlineData(216, false, 6)]
    [InlineData(217, false, 7)]
    [InlineData(217, true, 4)]
    public void The_most_clusters_is_a_cube_root_of_the_rows_or_the_places(int rows, bool published, int most)
    {
        Dataset panel = Synthetic.Table(1, rows).Set("east", row => row("g")).Set("north", row => row("a"));
        LearnedClustersResult result = LearnedClusters.Infer(
            Regression.Fit(panel, "y ~ x"),
            "x",
            Where,
            published ? LearnedClustersOptions.Published : new()
        );
        result.Partitions.Select(partition => partition.ClusterCount).Should().Equal(Enumerable.Range(2, most - 1));
    }

    [Fact]
    public void A_second_coefficient_reuses_the_partitions_but_not_on_other_rows()
    {
        Dataset data = Synthetic.Table(1, 200);
        Dataset Without(int row) =>
            data.With(Column.Numbers("y", data["y"].ToNumbers().Select((value, at) => at == row ? double.NaN : value)));
        RegressionFit fit = Regression.Fit(Without(3), "y ~ x + w");
        var reuse = new LearnedClustersOptions { Partitions = LearnedClusters.Infer(fit, "x", Where).Partitions };
        LearnedClusters.Infer(fit, "w", Where, reuse).Headline.ShouldMatch(LearnedClusters.Infer(fit, "w", Where).Headline, 0);
        Expect.Refused(() => LearnedClusters.Infer(Regression.Fit(Without(4), "y ~ x + w"), "w", Where, reuse), "*made for other rows*");
    }

    [Fact]
    public void Without_the_plane_a_pattern_in_both_is_warned_of_until_it_is_controlled_for()
    {
        Dataset data = Synthetic.Table(1, 500);
        IEnumerable<string> Warnings(Dataset table, string formula = "y ~ v") =>
            LearnedClusters
                .Infer(Regression.Fit(table, formula), "v", Where, new() { CalibrateForTrend = false })
                .Warnings.Where(warning => warning.Kind == WarningKind.LongRangeDependence)
                .Select(warning => warning.Message);
        Dataset smoothOutcome = data.Set("y", row => row("y") + row("east")),
            faint = data.Set("y", row => row("z") + 0.13 * row("east")).Set("v", row => row("v") + 0.13 * row("north"));
        Warnings(smoothOutcome).Should().BeEmpty();
        Warnings(smoothOutcome.Set("v", row => row("v") + row("north"))).Should().ContainSingle();
        Warnings(faint).Should().ContainMatch("A linear trend*");
        Warnings(faint, "y ~ v + east + north").Should().BeEmpty();
    }

    [Fact]
    public void Progress_rises_to_one_and_cancellation_stops_every_stage()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1, 300), "y ~ x");
        var seen = new List<InferenceProgress>();
        LearnedClusters.Infer(fit, "x", Where, progress: new Listener(seen.Add));
        seen.Select(report => report.Fraction).Should().BeInAscendingOrder().And.StartWith(0).And.EndWith(1);
        seen.Select(report => report.Stage)
            .Distinct()
            .Should()
            .HaveCount(3)
            .And.AllSatisfy(stage =>
            {
                using var source = new CancellationTokenSource();
                var listener = new Listener(report => (report.Stage == stage ? source.Cancel : (Action)(() => { }))());
                FluentActions
                    .Invoking(() => LearnedClusters.Infer(fit, "x", Where, null, listener, source.Token))
                    .Should()
                    .Throw<OperationCanceledException>();
            });
    }

    [Fact]
    public void The_result_prints_the_same_in_any_culture()
    {
        RegressionFit fit = Regression.Fit(Synthetic.Table(1, 1200), "y ~ x");
        string Print(string culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(culture);
            string text = LearnedClusters
                .Infer(
                    fit,
                    "x",
                    Where,
                    new()
                    {
                        NullValue = -0.5,
                        Seed = -3,
                        MaxClusters = 4,
                    }
                )
                .ToString();
            CultureInfo.CurrentCulture = before;
            return text;
        }

        Print("sv-SE").Should().Be(Print("")).And.Contain("Observations: 1,200").And.Contain("x = -0.5").And.Contain("seed -3");
    }

    [Fact]
    public void Input_without_an_answer_is_refused()
    {
        Dataset data = Synthetic.Table(1).Set("here", _ => 3).Set("exact", row => row("x"));
        RegressionFit fit = Regression.Fit(data, "y ~ x");
        Expect.Refused(() => LearnedClusters.Infer(Regression.Fit(data, "exact ~ x"), "x", Where), "*perfectly*");
        Expect.Refused(() => LearnedClusters.Infer(fit, "x", Locations.Planar("here")), "*distinct places*there are 1*");
        Expect.Refused(
            () => LearnedClusters.Infer(fit, "x", Locations.Planar("b"), new() { MaxClusters = 4 }),
            "*distinct places*there are 3*"
        );
        Expect.Refused(() => LearnedClusters.Infer(fit, "x", Where, new() { Alpha = 1e-4 }), "*Set Draws to at least 50,000*");
        Expect.Refused(() => LearnedClusters.Infer(fit, "x", Where).For(FewClusterMethod.Im, TestForm.AndersonRubin), "*has no Im test*");
    }
}
