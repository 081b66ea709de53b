using ClusterInference.Calibration;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments;
using ClusterInference.PrincipalComponents;
using ClusterInference.Resampling;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference;

/// <summary>Every method for clustered or spatially dependent data, by typing a dot after a fit.</summary>
public static class InferenceMethods
{
    /// <summary>Learns clusters from the map and tests one coefficient on them: for spatial dependence without natural clusters.</summary>
    /// <inheritdoc cref="ClusterInference.LearnedClusters.Infer" path="/param"/>
    public static LearnedClustersResult LearnedClusters(
        this RegressionFit fit,
        string coefficient,
        Locations locations,
        LearnedClustersOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ClusterInference.LearnedClusters.Infer(fit, coefficient, locations, options, progress, cancellationToken);

    /// <summary>The same test for every coefficient.</summary>
    /// <inheritdoc cref="ClusterInference.LearnedClusters.Table" path="/param"/>
    public static LearnedCoefficientTable LearnedClustersTable(
        this RegressionFit fit,
        Locations locations,
        LearnedClustersOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => ClusterInference.LearnedClusters.Table(fit, locations, options, progress, cancellationToken);

    /// <summary>Chooses among your own partitions by simulated power, and tests one coefficient on the best.</summary>
    /// <inheritdoc cref="Calibration.PartitionChoice.Infer" path="/param"/>
    public static CalibrationResult PartitionChoice(
        this RegressionFit fit,
        string coefficient,
        Locations locations,
        IEnumerable<Grouping> candidates,
        CalibrationOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Calibration.PartitionChoice.Infer(fit, coefficient, locations, candidates, options, progress, cancellationToken);

    /// <summary>Müller and Watson's spatial correlation principal components test.</summary>
    /// <inheritdoc cref="PrincipalComponents.Scpc.Infer" path="/param"/>
    public static ScpcResult Scpc(
        this RegressionFit fit,
        LinearCombination coefficient,
        Locations locations,
        ScpcOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => PrincipalComponents.Scpc.Infer(fit, coefficient, locations, options, progress, cancellationToken);

    /// <summary>Says how unequal the clusters are, and which method suits them.</summary>
    /// <inheritdoc cref="ClusterDiagnostics.Compute" path="/param"/>
    public static ClusterDiagnostics Diagnostics(
        this RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        CancellationToken cancellationToken = default
    ) => ClusterDiagnostics.Compute(fit, coefficient, clusters, cancellationToken);

    /// <summary>The wild cluster bootstrap: for few clusters.</summary>
    /// <inheritdoc cref="Resampling.WildBootstrap.Infer" path="/param"/>
    public static TestResult WildBootstrap(
        this RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        WildBootstrapOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Resampling.WildBootstrap.Infer(fit, coefficient, clusters, options, progress, cancellationToken);

    /// <summary>The bootstrap that resamples whole clusters.</summary>
    /// <inheritdoc cref="Resampling.PairsBootstrap.Infer" path="/param"/>
    public static TestResult PairsBootstrap(
        this RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        PairsBootstrapOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Resampling.PairsBootstrap.Infer(fit, coefficient, clusters, options, progress, cancellationToken);

    /// <summary>Score subsampling: for a few clusters that are far larger than the rest.</summary>
    /// <inheritdoc cref="Resampling.ScoreSubsampling.Infer" path="/param"/>
    public static ScoreSubsamplingResult ScoreSubsampling(
        this RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        ScoreSubsamplingOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => Resampling.ScoreSubsampling.Infer(fit, coefficient, clusters, options, progress, cancellationToken);

    /// <summary>Ibragimov and Müller's t test on the clusters' own estimates.</summary>
    /// <inheritdoc cref="FewClusterTests.Infer" path="/param"/>
    public static TestResult Im(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        FewClusterOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FewClusterTests.Infer(fit, coefficient, clusters, (options ?? new()) with { Method = FewClusterMethod.Im }, cancellationToken);

    /// <summary>Canay, Romano and Shaikh's test, which changes the signs of the clusters' own estimates.</summary>
    /// <inheritdoc cref="FewClusterTests.Infer" path="/param"/>
    public static TestResult Crs(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        FewClusterOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FewClusterTests.Infer(fit, coefficient, clusters, (options ?? new()) with { Method = FewClusterMethod.Crs }, cancellationToken);

    /// <summary>The clustered t test with one degree of freedom fewer than there are clusters.</summary>
    /// <inheritdoc cref="FewClusterTests.Infer" path="/param"/>
    public static TestResult Cce(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        FewClusterOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FewClusterTests.Infer(fit, coefficient, clusters, (options ?? new()) with { Method = FewClusterMethod.Cce }, cancellationToken);

    /// <summary>Estimates one coefficient in each cluster alone.</summary>
    /// <inheritdoc cref="FewClusterTests.EstimateByCluster" path="/param"/>
    public static ClusterEstimates EstimateByCluster(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        CancellationToken cancellationToken = default
    ) => FewClusterTests.EstimateByCluster(fit, coefficient, clusters, cancellationToken);

    /// <summary>The clustered Anderson–Rubin test, which is valid however weak the instruments.</summary>
    /// <inheritdoc cref="InstrumentTests.AndersonRubin" path="/param"/>
    public static TestResult AndersonRubin(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        TestOptions? options = null,
        CancellationToken cancellationToken = default
    ) => InstrumentTests.AndersonRubin(fit, coefficient, clusters, options, cancellationToken);

    /// <summary>Internal instruments: for feedback or spillovers within clusters.</summary>
    /// <inheritdoc cref="InternalInstruments.InternalIv.Infer" path="/param"/>
    public static InternalIvResult InternalIv(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        Exclusion exclusion,
        InternalIvOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => InternalInstruments.InternalIv.Infer(fit, coefficient, clusters, exclusion, options, progress, cancellationToken);

    /// <summary>Internal instruments at each of several cutoffs or lengths of feedback.</summary>
    /// <inheritdoc cref="InternalInstruments.InternalIv.Sweep" path="/param"/>
    public static InternalIvSweep InternalIvSweep(
        this RegressionFit fit,
        string coefficient,
        Grouping clusters,
        IEnumerable<double> values,
        Func<double, Exclusion> exclusionAt,
        InternalIvOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => InternalInstruments.InternalIv.Sweep(fit, coefficient, clusters, values, exclusionAt, options, progress, cancellationToken);

    /// <summary>
    /// Internal instruments for a lagged outcome with fixed effects: clustered by the declared panel's unit, with regressors that
    /// may respond to any earlier error.
    /// </summary>
    /// <param name="fit">A regression on a table declared with <see cref="Dataset.WithPanel"/>.</param>
    /// <param name="coefficient">The coefficient to test, such as <c>lag(y)</c>.</param>
    /// <param name="options">
    /// The hypothesis and the recipe. What they leave null is as in <see cref="InternalIvOptions.Efficient"/>, unless they turn
    /// <see cref="InternalIvOptions.CenterLevel"/> off, as <see cref="InternalIvOptions.Published"/> does.
    /// </param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static InternalIvResult DynamicPanel(
        this RegressionFit fit,
        string coefficient,
        InternalIvOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        return fit.Data is { UnitColumn: { } unit, TimeColumn: { } time }
            ? fit.InternalIv(
                coefficient,
                unit,
                Exclusion.WeakExogeneity(time),
                (options ?? new()).OrEfficient(),
                progress,
                cancellationToken
            )
            : throw Guard.Invalid($"The fit's table is not declared as a panel. Call {TimeSetting.Panel} before fitting.");
    }
}
