using ClusterInference.Clustering;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>How a partition and a p-value threshold are chosen by simulation.</summary>
public record CalibrationOptions : FewClusterOptions, IPreset<CalibrationOptions>
{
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
        };

    /// <summary>What the covariance is fitted to. Default: the residuals.</summary>
    public CalibrationModel Model { get; init; }

    /// <summary>
    /// The paper's OPTI: make the test with the highest simulated power the headline, whatever <see cref="FewClusterOptions.Method"/>
    /// says. Default false, since it often picks CCE and then rejects too often.
    /// </summary>
    public bool MostPowerfulMethod { get; init; }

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

    internal void CheckSize(int clusterCount, int rows)
    {
        const long MostCells = 200_000_000;
        Guard.InRange(clusterCount, 2, KMedoids.MaxClusters, "A candidate's number of clusters");
        if ((long)clusterCount * Math.Max(rows, Draws) > MostCells)
            throw Guard.Invalid(
                $"{clusterCount} clusters on {rows:N0} rows with {Draws:N0} draws are too many: clusters times rows, and clusters times draws, are limited to {MostCells:N0}. Use fewer clusters."
            );
    }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Model, nameof(Model));
        Guard.InRange(Draws, 100, 1_000_000, nameof(Draws));
        Guard.InRange(MinClusterSize, 1, int.MaxValue, nameof(MinClusterSize));
        Guard.InRange(PowerDistances?.Count ?? 1, 1, 50, "The number of PowerDistances");
        foreach (double distance in PowerDistances ?? [])
            Guard.Positive(distance, "One of PowerDistances");
        if (Draws * Alpha < 5)
            throw Guard.Invalid(
                $"{Draws:N0} draws are too few to calibrate a test at the level {Alpha}. Set Draws to at least {Math.Ceiling(5 / Alpha):N0}."
            );
    }
}
