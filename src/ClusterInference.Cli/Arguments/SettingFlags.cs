using ClusterInference.Guards;

namespace ClusterInference.Cli.Arguments;

/// <summary>The flags that stand for each of the library's settings.</summary>
internal static class SettingFlags
{
    /// <summary>By the setting's name. <c>Weights</c> is left out, since a fit and the bootstrap each have their own.</summary>
    public static IReadOnlyDictionary<string, string[]> All { get; } =
        new Dictionary<string, string[]>
        {
            ["Alpha"] = ["--alpha"],
            ["Alternative"] = ["--alternative"],
            ["AverageCorrelation"] = ["--average-correlation"],
            ["CalibrateForTrend"] = ["--calibrate-for-trend"],
            ["CenterLevel"] = ["--center-level"],
            ["CenterScores"] = ["--center-scores"],
            ["ClusterGls"] = ["--cluster-gls"],
            ["Conditional"] = ["--conditional"],
            ["CorrectCurvature"] = ["--correct-curvature"],
            ["DateOrder"] = ["--date-order"],
            ["DecimalMark"] = ["--decimal"],
            ["Delimiter"] = ["--delimiter"],
            ["DeltaMethod"] = ["--delta"],
            ["Draws"] = ["--draws"],
            ["DropSingletons"] = ["--drop-singletons"],
            ["dropUnusable"] = ["--drop-links"],
            ["Efficient"] = ["--efficient"],
            ["Encoding"] = ["--encoding"],
            ["Family"] = ["--family"],
            ["FinitePopulationCorrection"] = ["--finite-population"],
            ["Form"] = ["--form"],
            ["HeaderLine"] = ["--header-line"],
            ["ImposeNull"] = ["--impose-null"],
            ["JackknifeFloor"] = ["--jackknife-floor"],
            ["Likelihood"] = ["--likelihood"],
            ["LocalTrends"] = ["--local-trends"],
            ["MaxClusters"] = ["--max-clusters"],
            ["MaxIterations"] = ["--max-iterations"],
            ["MaxSubsampleSize"] = ["--max-subsample-size"],
            ["MaxThreads"] = ["--threads"],
            ["Method"] = ["--method"],
            ["MinClusterSize"] = ["--min-cluster-size"],
            ["MinSubsampleSize"] = ["--min-subsample-size"],
            ["MissingValues"] = ["--missing"],
            ["Model"] = ["--model"],
            ["NullValue"] = ["--null"],
            ["Partitions"] = ["--partitions"],
            ["PowerDistances"] = ["--power-distances"],
            ["PrecisionWeights"] = ["--precision-weights"],
            ["Predetermined"] = ["--predetermined"],
            ["Published"] = ["--published"],
            ["Restarts"] = ["--restarts"],
            ["Seed"] = ["--seed"],
            ["Sheet"] = ["--sheet"],
            ["SizeCount"] = ["--size-count"],
            ["SkipUnidentified"] = ["--skip-unidentified"],
            ["SmoothKernels"] = ["--smooth-kernels"],
            ["SubsampleSize"] = ["--subsample-size"],
            ["Symmetric"] = ["--symmetric"],
            ["TextColumns"] = ["--text-columns"],
            ["Variance"] = ["--variance"],
            ["VolatilityWindow"] = ["--volatility-window"],
            ["WithPanel"] = ["--unit", "--time"],
            ["WithTime"] = ["--time"],
            ["WithTimeStep"] = ["--time-step"],
        };

    /// <summary>The flags that together make a setting; null if the tool has none.</summary>
    public static string[]? Of(Setting setting) => All.GetValueOrDefault(setting.Name);
}
