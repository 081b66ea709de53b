using ClusterInference.Calibration;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.PrincipalComponents;
using ClusterInference.Reports.Content;
using ClusterInference.Resampling;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>The published keys of a test and of its options. They are spelled out so that renaming a property cannot change one.</summary>
internal static class TestFields
{
    public static Fields Of(TestResult test) =>
        new()
        {
            ["method"] = test.Method,
            ["coefficient"] = test.Coefficient,
            ["estimate"] = test.Estimate,
            ["standardError"] = test.StandardError,
            ["statistic"] = test.Statistic,
            ["degreesOfFreedom"] = test.DegreesOfFreedom,
            ["pValue"] = test.PValue,
            ["rawPValue"] = test.RawPValue,
            ["confidenceSet"] = test.ConfidenceSet,
            ["nullValue"] = test.Options.NullValue,
            ["alternative"] = test.Options.Alternative,
            ["alpha"] = test.Options.Alpha,
            ["clusterCount"] = test.ClusterCount,
            ["observations"] = test.Observations,
            ["droppedRows"] = test.DroppedRows,
            ["timePeriod"] = test.TimePeriod,
            ["warnings"] = test.Warnings,
        };

    /// <summary>A CSV row. Only a set in one piece gets its ends as numbers: those of a split set would pass for an interval.</summary>
    public static Fields Row(TestResult test) =>
        test.ConfidenceSet.Intervals is [var only]
            ? Of(test).With(new() { ["confidenceLow"] = only.Lower, ["confidenceHigh"] = only.Upper })
            : Of(test);

    public static Fields Settings(TestOptions? options)
    {
        var settings = new Fields();
        if (options is SimulationOptions simulation)
            settings["seed"] = simulation.Seed;
        if (options is ResamplingOptions resampling)
            settings["draws"] = resampling.Draws;
        if (options is FewClusterOptions few)
            settings.With(
                new()
                {
                    ["method"] = few.Method,
                    ["form"] = few.Form,
                    ["correctCurvature"] = few.CorrectCurvature,
                }
            );
        if (options is CalibrationOptions calibration)
            settings.With(Calibration(calibration));
        return settings.With(
            options switch
            {
                LearnedClustersOptions learned => new()
                {
                    ["maxClusters"] = learned.MaxClusters,
                    ["maxClustersFromPlaces"] = learned.MaxClustersFromPlaces,
                    ["restarts"] = learned.Restarts,
                },
                ScpcOptions scpc => new() { ["averageCorrelation"] = scpc.AverageCorrelation, ["conditional"] = scpc.Conditional },
                WildBootstrapOptions wild => new() { ["weights"] = wild.Weights, ["imposeNull"] = wild.ImposeNull },
                InternalIvOptions iv => new()
                {
                    ["model"] = iv.Model,
                    ["variance"] = iv.Variance,
                    ["centerVariance"] = iv.CenterVariance,
                    ["centerLevel"] = iv.CenterLevel,
                    ["predetermined"] = iv.Predetermined,
                    ["regressorMoment"] = iv.RegressorMoment?.ToString(),
                    ["errorCovariance"] = iv.ErrorCovariance?.ToString(),
                },
                ScoreSubsamplingOptions subsampling => Subsampling(subsampling),
                _ => [],
            }
        );
    }

    private static Fields Calibration(CalibrationOptions options) =>
        new()
        {
            ["draws"] = options.Draws,
            ["model"] = options.Model,
            ["mostPowerfulMethod"] = options.MostPowerfulMethod,
            ["calibrateForTrend"] = options.CalibrateForTrend,
            ["skipUnidentified"] = options.SkipUnidentified,
            ["localTrends"] = options.LocalTrends,
            ["smoothKernels"] = options.SmoothKernels,
            ["clusterGls"] = options.ClusterGls,
            ["precisionWeights"] = options.PrecisionWeights,
            ["powerDistances"] = options.PowerDistances,
            ["minClusterSize"] = options.MinClusterSize,
            ["likelihood"] = options.Likelihood,
            ["maxIterations"] = options.MaxIterations,
        };

    private static Fields Subsampling(ScoreSubsamplingOptions options) =>
        new()
        {
            ["centerScores"] = options.CenterScores,
            ["symmetric"] = options.Symmetric,
            ["finitePopulationCorrection"] = options.FinitePopulationCorrection,
            ["jackknifeFloor"] = options.JackknifeFloor,
            ["subsampleSize"] = options.SubsampleSize,
            ["minSubsampleSize"] = options.MinSubsampleSize,
            ["maxSubsampleSize"] = options.MaxSubsampleSize,
            ["sizeCount"] = options.SizeCount,
            ["volatilityWindow"] = options.VolatilityWindow,
        };
}
