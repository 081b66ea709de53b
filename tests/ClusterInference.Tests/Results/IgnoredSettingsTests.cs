using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Results;

public class IgnoredSettingsTests
{
    private static readonly RegressionFit Fit = Regression.Fit(Synthetic.Table(1, 200, 14), "y ~ x");
    private static readonly Locations Map = Locations.Planar("east", "north");
    private static readonly Partition Given = Partition.FromLabels(Fit.Data["g"].ToText());

    private static readonly Dictionary<string, Func<IInferenceResult>> Calls = new()
    {
        ["MaxClusters, Restarts"] = () =>
            LearnedClusters.Infer(
                Fit,
                "x",
                Map,
                new()
                {
                    Partitions = [Given],
                    MaxClusters = 4,
                    Restarts = 2,
                }
            ),
        ["Method"] = () => LearnedClusters.Infer(Fit, "x", Map, new() { MostPowerfulMethod = true, Method = FewClusterMethod.Crs }),
        ["MinSubsampleSize, SizeCount"] = () =>
            ScoreSubsampling.Infer(
                Fit,
                "x",
                "g",
                new()
                {
                    SubsampleSize = 5,
                    MinSubsampleSize = 3,
                    SizeCount = 7,
                }
            ),
        ["Partitions"] = () =>
            PartitionChoice.Infer(Fit, "x", Map, ["g"], new LearnedClustersOptions { Partitions = [Given], Draws = 500 }),
        ["Draws, MinClusterSize"] = () =>
            FewClusterTests.Infer(
                Fit,
                "x",
                "g",
                new CalibrationOptions
                {
                    Draws = 500,
                    MinClusterSize = 9,
                    Seed = 2,
                }
            ),
        ["Form"] = () => FewClusterTests.Im([1, 2, 4, 3, 7], FewClusterOptions.Published),
        ["Draws, Weights"] = () =>
            WaldTests.Infer(Fit, "x", StandardErrors.Hc1, new WildBootstrapOptions { Draws = 9, Weights = WildWeights.Webb }),
        ["Predetermined"] = () => WaldTests.Table(Fit, StandardErrors.Hc1, new InternalIvOptions { Predetermined = ["x"] })["x"],
        ["Seed"] = () =>
            InstrumentTests.AndersonRubin(Regression.Fit(Fit.Data, "y ~ 1 | endog ~ z"), "endog", "g", new SimulationOptions { Seed = 4 }),
        ["Model"] = () =>
            InternalIv.Infer(Fit, "x", "g", Exclusion.Strict).Test("x", new InternalIvOptions { Model = InternalIvModel.Design }),
        ["DropSingletons"] = () =>
            WaldTests.Infer(Regression.Fit(Fit.Data, "y ~ x", new() { DropSingletons = true }), "x", StandardErrors.Hc1),
    };

    public static TheoryData<string> Names => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Speed", "Slow")]
    public void A_setting_without_effect_is_named(string names) =>
        Calls[names]
            ()
            .Headline.Warnings.Single(warning => warning.Kind == WarningKind.SettingIgnored)
            .Message.Should()
            .StartWith(names + " had no effect");

    [Fact]
    public void Presets_and_defaults_are_not()
    {
        LearnedClusters
            .Infer(Fit, "x", Map, LearnedClustersOptions.Published with { Partitions = [Given] })
            .ShouldNotWarn(WarningKind.SettingIgnored);
        WaldTests.Infer(Fit, "x", StandardErrors.Hc1, new InternalIvOptions { Alpha = 0.1 }).ShouldNotWarn(WarningKind.SettingIgnored);
    }

    [Fact]
    public void A_constructor_copies_every_setting_of_a_preset()
    {
        LearnedClustersOptions learned = LearnedClustersOptions.Published with { Seed = 9, Alpha = 0.2 };
        new LearnedClustersOptions(learned) { Draws = 500 }
            .Should()
            .Be(learned with { Draws = 500 });
        new InternalIvOptions(InternalIvOptions.Efficient).Should().Be(InternalIvOptions.Efficient);
        new ScoreSubsamplingOptions(ScoreSubsamplingOptions.Published).Should().Be(ScoreSubsamplingOptions.Published);
    }
}
