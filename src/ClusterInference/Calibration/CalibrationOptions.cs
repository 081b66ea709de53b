using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Calibration;

/// <summary>How a partition and a p-value threshold are chosen by simulation.</summary>
public record CalibrationOptions : FewClusterOptions, IPreset<CalibrationOptions>
{
    private const long MostCells = 200_000_000;

    /// <summary>Creates the default options.</summary>
    public CalibrationOptions() => CorrectCurvature = true;

    /// <summary>Copies a preset, for languages such as F# that have no <c>with</c> and set properties as they construct.</summary>
    /// <param name="preset">The options to start from.</param>
    public CalibrationOptions(IPreset<CalibrationOptions> preset)
        : this(preset.Options) { }

    CalibrationOptions IPreset<CalibrationOptions>.Options => this;

    /// <summary>The paper's recipe: a covariance without a nugget fitted to the scores, and the Wald form.</summary>
    public static new CalibrationOptions Published { get; } =
        new()
        {
            Model = CalibrationModel.Scores,
            Form = TestForm.Wald,
            CorrectCurvature = false,
            CalibrateForTrend = false,
            SkipUnidentified = false,
        };

    /// <summary>
    /// Local trends, smoother kernels, GLS within clusters and precision weights, for OLS and the Anderson–Rubin form. Under strong
    /// dependence its sets are less than half as wide. It leans on short-range variation, so measurement error and spillovers move it more.
    /// </summary>
    public static CalibrationOptions Efficient { get; } =
        new()
        {
            LocalTrends = true,
            SmoothKernels = true,
            ClusterGls = true,
            PrecisionWeights = true,
        };

    /// <summary>What the covariance is fitted to. Default: the residuals.</summary>
    public CalibrationModel Model { get; init; }

    /// <summary>
    /// The paper's OPTI: make the test with the highest simulated power the headline, whatever <see cref="FewClusterOptions.Method"/>
    /// says. Default false, since it often picks CCE and then rejects too often.
    /// </summary>
    public bool MostPowerfulMethod { get; init; }

    /// <summary>
    /// Whether each test is also simulated with the errors' fitted linear trend over the map, and made stricter if its size is then
    /// above 1.2 times the level. It applies to a covariance of the residuals. Default true.
    /// </summary>
    public bool CalibrateForTrend { get; init; } = true;

    /// <summary>
    /// When every candidate has a cluster that cannot identify the coefficient, whether IM and CRS answer from the other clusters
    /// instead of refusing. Default true.
    /// </summary>
    public bool SkipUnidentified { get; init; } = true;

    /// <summary>Whether IM and CRS control for a linear trend in the coordinates in each cluster. Default false.</summary>
    public bool LocalTrends { get; init; }

    /// <summary>Whether the likelihood also chooses among smoother covariances; see <see cref="DampedCosine.Smoothness"/>. Default false.</summary>
    public bool SmoothKernels { get; init; }

    /// <summary>Whether IM and CRS estimate each cluster by GLS under the fitted covariance. Default false.</summary>
    public bool ClusterGls { get; init; }

    /// <summary>
    /// Whether IM and CRS weight each cluster by its precision under the fitted covariance, capped at the median one. A cluster that
    /// cannot identify the coefficient is then left out of any candidate. Default false.
    /// </summary>
    public bool PrecisionWeights { get; init; }

    /// <summary>The simulated samples, common to all candidates; from 5 / Alpha to 1,000,000. Default 10,000.</summary>
    public int Draws { get; init; } = 10_000;

    /// <summary>
    /// The effects that you care to detect, as up to 50 distances from the null value in the coefficient's own unit. Partitions are
    /// chosen for their mean power at these. Default null: 0.25, 0.75, …, 2.75 standard errors.
    /// </summary>
    public IReadOnlyList<double>? PowerDistances
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    /// <summary>A candidate with a cluster of fewer rows is excluded. Default 1.</summary>
    public int MinClusterSize { get; init; } = 1;

    /// <summary>Exact or approximate likelihood. Default: by size.</summary>
    public LikelihoodKind Likelihood { get; init; }

    /// <summary>The most Newton steps from each start of the covariance fit. Default 100.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The settings in force that change what IM and CRS estimate.</summary>
    internal Setting[] Refinements =>
        Setting.Among(
            (Setting.Of(nameof(LocalTrends)), LocalTrends),
            (Setting.Of(nameof(ClusterGls)), ClusterGls),
            (Setting.Of(nameof(PrecisionWeights)), PrecisionWeights)
        );

    /// <summary>The setting that makes weak clusters harmless, as a message advises it.</summary>
    internal static Wording WeightsAdvice =>
        Wording.Of($"{Setting.On(nameof(PrecisionWeights))}, which is part of {Setting.Of(nameof(Efficient))}");

    internal bool IsLargeEnough(Partition partition) => partition.Sizes.Min() >= MinClusterSize;

    internal int MostClustersOn(int rows) => (int)Math.Min(KMedoids.MaxClusters, MostCells / Math.Max(rows, Draws));

    internal void CheckSize(int clusterCount, int rows)
    {
        Guard.InRange(clusterCount, 2, KMedoids.MaxClusters, "A candidate's number of clusters");
        if (clusterCount > MostClustersOn(rows))
            throw Guard.Invalid(
                $"{clusterCount} clusters on {rows:N0} rows with {Draws:N0} draws are too many: clusters times rows, and clusters times draws, are limited to {MostCells:N0}. Use fewer clusters."
            );
    }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Model, Setting.Of(nameof(Model)));
        Guard.InRange(Draws, 100, 1_000_000, Setting.Of(nameof(Draws)));
        Guard.InRange(MinClusterSize, 1, int.MaxValue, Setting.Of(nameof(MinClusterSize)));
        var distances = Setting.Of(nameof(PowerDistances));
        Guard.InRange(PowerDistances?.Count ?? 1, 1, 50, Wording.Of($"The number of {distances}"));
        foreach (double distance in PowerDistances ?? [])
            Guard.Positive(distance, Wording.Of($"One of {distances}"));
        if (Model == CalibrationModel.Scores && Refinements.Length > 0)
            throw Guard.Invalid(
                $"{Wording.And(Refinements)} cannot be used with a covariance of the scores, since the errors' own is needed. Set {Setting.Of(nameof(Model))} to Residuals."
            );
        if (Draws * Alpha < 5)
            throw Guard.Invalid(
                $"{Draws:N0} draws are too few to calibrate a test at the level {Alpha}. Set {Setting.Of(nameof(Draws))} to at least {Math.Ceiling(5 / Alpha):N0}."
            );
    }

    internal override Fields Settings() =>
        base.Settings()
            .With(
                new()
                {
                    ["draws"] = Draws,
                    ["model"] = Model,
                    ["mostPowerfulMethod"] = MostPowerfulMethod,
                    ["calibrateForTrend"] = CalibrateForTrend,
                    ["skipUnidentified"] = SkipUnidentified,
                    ["localTrends"] = LocalTrends,
                    ["smoothKernels"] = SmoothKernels,
                    ["clusterGls"] = ClusterGls,
                    ["precisionWeights"] = PrecisionWeights,
                    ["powerDistances"] = PowerDistances,
                    ["minClusterSize"] = MinClusterSize,
                    ["likelihood"] = Likelihood,
                    ["maxIterations"] = MaxIterations,
                }
            );
}
