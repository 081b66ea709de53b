using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.InternalInstruments;
using ClusterInference.PrincipalComponents;
using ClusterInference.Reports;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Tests.Reports;

/// <summary>One small result of each kind, computed once.</summary>
internal static class Analyses
{
    public static Dataset Data { get; } = Synthetic.Table(3, rows: 160, clusters: 16);

    /// <summary>Drops the first row, so that everything on it carries a warning.</summary>
    public static RegressionFit Fit { get; } =
        Regression.Fit(Data.With(Column.Numbers("y", Data["y"].ToNumbers().Skip(1).Prepend(double.NaN))), "y ~ x + w");

    public static RegressionFit Instrumented { get; } = Regression.Fit(Fit.Data, "y ~ x | endog ~ z");

    public static Locations Places { get; } = Locations.Planar("east", "north");

    public static LearnedClustersOptions Quick { get; } =
        new()
        {
            Draws = 500,
            Restarts = 2,
            MaxClusters = 7,
        };

    public static LearnedClustersResult Learned => field ??= LearnedClusters.Infer(Fit, "x", Places, Quick);

    public static ScoreSubsamplingResult Subsampled =>
        field ??= ScoreSubsampling.Infer(Fit, "x", "g", ScoreSubsamplingOptions.Published with { Draws = 300 });

    public static InternalIvSweep Sweep =>
        field ??= InternalIv.Sweep(Regression.Fit(Fit.Data, "y ~ x + w | g"), "x", "g", [0, 2, 4, 20], cutoff =>
            Exclusion.Distance(Places, cutoff)
        );

    public static TestResult Wald => WaldTests.Infer(Fit, "w", StandardErrors.Cr1("g"));

    public static ConfidenceSet Split { get; } = new(new Interval(double.NegativeInfinity, -0.5), new Interval(2, double.PositiveInfinity));

    public static Dictionary<string, Report> Reports =>
        field ??= new()
        {
            ["tests"] = new Report().Add(WildBootstrap.Infer(Fit, "x", "g", new() { Draws = 99 })),
            ["coefficients"] = new Report().Add(WaldTests.Table(Fit, StandardErrors.Hc1)),
            ["learnedClusters"] = new Report().Add(Learned),
            ["scpc"] = new Report().Add(Scpc.Infer(Fit, "x", Places)),
            ["scoreSubsampling"] = new Report().Add(Subsampled),
            ["internalIv"] = new Report().Add(Sweep.Points[1].Result),
            ["sweep"] = new Report().Add(Sweep),
            ["diagnostics"] = new Report().Add(ClusterDiagnostics.Compute(Fit, "x", "g")),
            ["jointTest"] = new Report().Add(WaldTests.Joint(Fit, ["x", "w"], StandardErrors.Cr1("g")), Fit),
            ["firstStage"] = new Report().Add(InstrumentTests.FirstStages(Instrumented, StandardErrors.Cr1("g"))[0], Instrumented),
            ["clusterEstimates"] = new Report().Add(FewClusterTests.EstimateByCluster(Fit, "x", "g"), Fit),
        };
}
