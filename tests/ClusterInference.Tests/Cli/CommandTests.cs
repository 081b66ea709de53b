using System.Text.Json;
using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.IO;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Tests.Reports;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Cli;

/// <summary>Each flag reaches the library: the tool's numbers are those of the matching call, to the last bit.</summary>
public sealed class CommandTests : IDisposable
{
    private const string Ols = "./data.csv --formula 'y ~ x + w' --coef x",
        Iv = "./data.csv --formula 'y ~ x | endog ~ z' --coef endog";

    private static readonly Locations Places = Locations.Planar("east", "north");

    private readonly Shell shell = new();
    private readonly Dataset data;
    private readonly RegressionFit fit,
        instrumented;

    public CommandTests()
    {
        // Sixteen clusters of two units, each over five periods.
        IEnumerable<int> rows = Enumerable.Range(0, 160);
        shell.Write(
            "data.csv",
            Analyses.Data.With(
                Column.Numbers("g", rows.Select(row => row / 10)),
                Column.Numbers("unit", rows.Select(row => row / 5)),
                Column.Numbers("t", rows.Select(row => row % 5))
            )
        );
        data = DataFile.Read(shell.PathOf("data.csv"));
        (fit, instrumented) = (Regression.Fit(data, "y ~ x + w"), Regression.Fit(data, "y ~ x | endog ~ z"));
    }

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("", 0.037016565923)]
    [InlineData("--cluster state", 0.085154539563)]
    [InlineData("--cluster state --vcov cr0", 0.084222141006)]
    [InlineData("--cluster state --vcov cr2", 0.08838051347)]
    [InlineData("--cluster state --vcov CR3", 0.092022592186)]
    [InlineData("--vcov conley --lonlat lon,lat --cutoff 200", 0.054619973751)]
    public void The_counties_give_the_standard_errors_of_R(string flags, double standardError)
    {
        JsonElement json = shell.Json($"regress \"{TestData.CountiesPath}\" --formula '{TestData.CountyFormula}' --coef college {flags}");
        json.Number("estimate").ShouldBeNear(0.6920047012);
        json.Number("standardError").ShouldBeNear(standardError);
    }

    [Fact]
    public void Regress_has_every_standard_error()
    {
        (string, StandardErrors)[] cases =
        [
            ("--vcov classical", StandardErrors.Classical),
            ("--vcov hc0", StandardErrors.Hc0),
            ("--vcov hc2", StandardErrors.Hc2),
            ("--vcov hc3", StandardErrors.Hc3),
            ("--cluster g,t", StandardErrors.TwoWay("g", "t")),
            ("--cluster g --cluster t --vcov cr0", StandardErrors.TwoWay("g", "t", smallSampleCorrection: false)),
            (
                "--vcov conley --xy east,north --cutoff 2 --kernel uniform --time t --time-cutoff 1",
                StandardErrors.Conley(Places.WithTime("t"), 2, ConleyKernel.Uniform, 1)
            ),
        ];
        foreach ((string flags, StandardErrors errors) in cases)
            shell.Json($"regress {Ols} {flags}").ShouldDescribe(WaldTests.Infer(fit, "x", errors));
    }

    [Fact]
    public void Regress_takes_a_panel_weights_and_a_hypothesis() =>
        shell
            .Json(
                "regress ./data.csv --formula 'y ~ lag(x, 1)' --coef 'lag(x, 1)' --unit unit --time t --weights weight --null -0.5 --alpha 0.1 --alternative less --threads 1 --seed 3"
            )
            .ShouldDescribe(
                WaldTests.Infer(
                    Regression.Fit(data.WithPanel("unit", "t"), "y ~ lag(x, 1)", new() { Weights = "weight" }),
                    "lag(x, 1)",
                    StandardErrors.Hc1,
                    new()
                    {
                        NullValue = -0.5,
                        Alpha = 0.1,
                        Alternative = Alternative.Less,
                    }
                )
            );

    [Fact]
    public void Regress_without_a_coefficient_gives_the_table_and_says_that_nothing_is_clustered()
    {
        JsonElement json = shell.Json("regress ./data.csv --formula 'y ~ x + w'");
        json.TryGetProperty("pValue", out _).Should().BeFalse();
        json.List("results")[0].List("tests")[2].ShouldDescribe(WaldTests.Table(fit, StandardErrors.Hc1)["w"]);
        shell.Output("regress ./data.csv --formula 'y ~ x + w'").Should().Contain("Nothing is clustered");
    }

    [Fact]
    public void Regress_adds_the_first_stage_and_the_Anderson_Rubin_set()
    {
        JsonElement[] results = shell.Json($"regress {Iv} --cluster g --null 1").List("results");
        results[1]
            .List("fTests")[0]
            .Number("statistic")
            .Should()
            .Be(InstrumentTests.FirstStages(instrumented, StandardErrors.Cr1("g"))[0].Robust.Statistic);
        results[2].List("tests")[0].ShouldDescribe(InstrumentTests.AndersonRubin(instrumented, "endog", "g", new() { NullValue = 1 }));
        shell
            .Json("regress ./data.csv --formula 'y ~ x | endog ~ z' --coef x --cluster g --null 1")
            .List("results")[2]
            .List("tests")[0]
            .ShouldDescribe(InstrumentTests.AndersonRubin(instrumented, "endog", "g"));
        shell
            .Output("regress ./data.csv --formula 'y ~ x | endog ~ z + z2' --cluster g --alternative less")
            .Should()
            .Contain("No Anderson-Rubin set.");
    }

    [Fact]
    public void Test_has_every_method()
    {
        (string, IInferenceResult)[] cases =
        [
            ($"{Ols} --method im --published", FewClusterTests.Infer(fit, "x", "g")),
            (
                $"{Ols} --method crs --null 0.1",
                FewClusterTests.Infer(fit, "x", "g", new() { Method = FewClusterMethod.Crs, NullValue = 0.1 })
            ),
            ($"{Iv} --method cce", FewClusterTests.Infer(instrumented, "endog", "g", new() { Method = FewClusterMethod.Cce })),
            ($"{Iv} --method im --published", FewClusterTests.Infer(instrumented, "endog", "g", FewClusterOptions.Published)),
            ($"{Iv} --method im --published --form anderson-rubin", FewClusterTests.Infer(instrumented, "endog", "g")),
            (
                $"{Ols} --method wild --published --draws 199 --seed 7 --wild-weights webb --impose-null no --null 0.1",
                WildBootstrap.Infer(
                    fit,
                    "x",
                    "g",
                    new()
                    {
                        Draws = 199,
                        Seed = 7,
                        Weights = WildWeights.Webb,
                        ImposeNull = false,
                        NullValue = 0.1,
                    }
                )
            ),
            (
                $"{Ols} --method pairs --published --draws 199 --seed 7",
                PairsBootstrap.Infer(fit, "x", "g", new() { Draws = 199, Seed = 7 })
            ),
            (
                $"{Ols} --method subsample --published --draws 199 --subsample-size 5",
                ScoreSubsampling.Infer(fit, "x", "g", ScoreSubsamplingOptions.Published with { Draws = 199, SubsampleSize = 5 })
            ),
            (
                $"{Ols} --method subsample --draws 199 --min-subsample-size 3 --max-subsample-size 12 --size-count 4 --volatility-window 1 --center-scores no --symmetric no --finite-population no --jackknife-floor no",
                ScoreSubsampling.Infer(
                    fit,
                    "x",
                    "g",
                    ScoreSubsamplingOptions.Published with
                    {
                        Draws = 199,
                        MinSubsampleSize = 3,
                        MaxSubsampleSize = 12,
                        SizeCount = 4,
                        VolatilityWindow = 1,
                    }
                )
            ),
        ];
        foreach ((string flags, IInferenceResult expected) in cases)
            shell.Json($"test {flags} --cluster g").ShouldDescribe(expected.Headline);
    }

    [Fact]
    public void Learn_has_every_option()
    {
        const string Quick = "--draws 500 --restarts 2 --max-clusters 7";
        shell
            .Json(
                $"learn {Ols} {Quick} --xy east,north --time t --method crs --seed 4 --min-cluster-size 5 --max-iterations 3 --likelihood nearest-neighbor --model scores"
            )
            .ShouldDescribe(
                LearnedClusters
                    .Infer(
                        fit,
                        "x",
                        Places.WithTime("t"),
                        Analyses.Quick with
                        {
                            Method = FewClusterMethod.Crs,
                            Seed = 4,
                            MinClusterSize = 5,
                            MaxIterations = 3,
                            Likelihood = LikelihoodKind.NearestNeighbor,
                            Model = CalibrationModel.Scores,
                        }
                    )
                    .Headline
            );
        shell
            .Json($"learn {Iv} --draws 500 --lonlat east,north --published --method opti")
            .ShouldDescribe(
                LearnedClusters
                    .Infer(
                        instrumented,
                        "endog",
                        Locations.Geographic("east", "north"),
                        LearnedClustersOptions.Published with
                        {
                            Draws = 500,
                            MostPowerfulMethod = true,
                        }
                    )
                    .Headline
            );

        int[] units = [.. Enumerable.Range(0, 32)];
        shell.Write(
            "matrix.csv",
            units
                .Select(from => string.Join(';', units.Select(to => Math.Abs(from - to)).Prepend(from)))
                .Prepend("id;" + string.Join(';', units))
        );
        shell
            .Json($"learn {Ols} {Quick} --dissimilarity ./matrix.csv --id unit --aux-delimiter ; --report ./page.html")
            .ShouldDescribe(
                LearnedClusters
                    .Infer(
                        fit,
                        "x",
                        Locations.Dissimilarity(DataFile.ReadDissimilarities(shell.PathOf("matrix.csv")), "unit"),
                        Analyses.Quick
                    )
                    .Headline
            );
        File.ReadAllText(shell.PathOf("page.html")).Should().Contain("Dissimilarity").And.NotContain("Map of");
    }

    [Fact]
    public void Internal_iv_has_every_pattern()
    {
        shell.Write("links.csv", ["from,to", "0,1", "3,2"]);
        shell.Write("pairs.csv", ["2,1", "14,12"]);
        (string, Exclusion)[] cases =
        [
            ("strict", Exclusion.Strict),
            ("contemporaneous", Exclusion.Contemporaneous),
            ("weak --unit unit --time t", Exclusion.WeakExogeneity("t")),
            ("weak --unit unit --time t --within-unit", Exclusion.WeakExogeneity("t", "unit")),
            ("feedback --time t --periods 1", Exclusion.Feedback("t", 1)),
            ("weak,distance --time t --xy east,north --cutoff 2", Exclusion.WeakExogeneity("t").Or(Exclusion.Distance(Places, 2))),
            ("network --edges ./links.csv --id unit --directed", Exclusion.Network("unit", [("0", "1"), ("3", "2")], directed: true)),
            ("pairs --pairs ./pairs.csv", Exclusion.Pairs([(1, 0), (13, 11)])),
        ];
        foreach ((string flags, Exclusion exclusion) in cases)
            shell
                .Json($"internal-iv {Ols} --cluster g --exclusion {flags}")
                .ShouldDescribe(InternalIv.Infer(fit, "x", "g", exclusion).Headline);
    }

    [Fact]
    public void A_sweep_stands_beside_the_headline()
    {
        InternalIvOptions options = InternalIvOptions.Published with
        {
            Model = InternalIvModel.Design,
            Variance = InternalIvVariance.Cluster,
        };
        JsonElement json = shell.Json(
            $"internal-iv {Ols} --cluster g --exclusion feedback --time t --periods 1 --sweep 0,3 --published --model design --variance cluster"
        );
        json.ShouldDescribe(InternalIv.Infer(fit, "x", "g", Exclusion.Feedback("t", 1), options).Headline);
        json.List("results")[1]
            .List("points")[1]
            .GetProperty("test")
            .ShouldDescribe(InternalIv.Infer(fit, "x", "g", Exclusion.Feedback("t", 3), options).Headline);
    }

    [Fact]
    public void Diagnose_leads_with_CR1_at_the_given_hypothesis()
    {
        JsonElement json = shell.Json($"diagnose {Ols} --cluster g --null 0.3 --alpha 0.01 --seed 2");
        json.ShouldDescribe(WaldTests.Infer(fit, "x", StandardErrors.Cr1("g"), new() { NullValue = 0.3, Alpha = 0.01 }));
        json.List("results")[2]
            .Number("effectiveClusterCount")
            .Should()
            .Be(ClusterDiagnostics.Compute(fit, "x", "g").EffectiveClusterCount);
    }
}
