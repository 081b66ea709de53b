using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Data;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Spatial;

namespace ClusterInference;

/// <summary>How <see cref="LearnedClusters"/> finds its candidates, on top of how they are calibrated and tested.</summary>
public sealed record LearnedClustersOptions : CalibrationOptions, IPreset<LearnedClustersOptions>
{
    /// <summary>Creates the default options.</summary>
    public LearnedClustersOptions() { }

    /// <summary>Copies a preset, for languages such as F# that have no <c>with</c> and set properties as they construct.</summary>
    /// <param name="preset">The options to start from.</param>
    public LearnedClustersOptions(IPreset<LearnedClustersOptions> preset)
        : this(preset.Options) { }

    LearnedClustersOptions IPreset<LearnedClustersOptions>.Options => this;

    /// <summary>The paper's recipe: up to ⌈places^(1/3)⌉ clusters, a covariance fitted to the scores, and the Wald form.</summary>
    public static new LearnedClustersOptions Published { get; } =
        new()
        {
            Model = CalibrationModel.Scores,
            Form = TestForm.Wald,
            MaxClustersFromPlaces = true,
            CorrectCurvature = false,
            CalibrateForTrend = false,
            SkipUnidentified = false,
        };

    /// <inheritdoc cref="CalibrationOptions.Efficient"/>
    public static new LearnedClustersOptions Efficient { get; } =
        new()
        {
            LocalTrends = true,
            SmoothKernels = true,
            ClusterGls = true,
            PrecisionWeights = true,
        };

    /// <summary>
    /// The candidates have 2 to this many clusters, at most 200. Default null: ⌈rows^(1/3)⌉, up to 20, and where clusters may be left
    /// out, one more for each tiny one.
    /// </summary>
    public int? MaxClusters { get; init; }

    /// <summary>When <see cref="MaxClusters"/> is null, use the paper's ⌈places^(1/3)⌉ instead. Default false.</summary>
    public bool MaxClustersFromPlaces { get; init; }

    /// <summary>The random starts of k-medoids for each number of clusters. Default 24.</summary>
    public int Restarts { get; init; } = new KMedoidsOptions().Restarts;

    /// <summary>Candidates to use instead of learning any, such as an earlier result's <see cref="CalibrationResult.Partitions"/>.</summary>
    public IReadOnlyList<Partition>? Partitions
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    /// <summary>MaxClustersFromPlaces is passed over in silence, because the Published preset sets it.</summary>
    internal IEnumerable<InferenceWarning> Ignored()
    {
        (Setting, bool IsSet)[] settings =
        [
            (Setting.Of(nameof(MaxClusters)), MaxClusters is not null),
            (Setting.Of(nameof(Restarts)), Restarts != new KMedoidsOptions().Restarts),
        ];
        return Partitions is null
            ? []
            : InferenceWarning.IgnoredIfSet($"{Setting.Of(nameof(Partitions))} gives the candidates, so none are learned", settings);
    }

    internal int MostClusters(Sites sites)
    {
        if (MaxClusters is { } given)
        {
            Guard.InRange(given, 2, KMedoids.MaxClusters, Setting.Of(nameof(MaxClusters)));
            return given;
        }

        // Counting up avoids a cube root that lands just above a whole number.
        int size = MaxClustersFromPlaces ? sites.PlaceCount : sites.RowCount,
            most = 2;
        while (most * most * most < size && most < sites.PlaceCount && most < (MaxClustersFromPlaces ? KMedoids.MaxClusters : 20))
            most++;
        return most;
    }

    internal override Fields Settings() =>
        base.Settings()
            .With(
                new()
                {
                    ["maxClusters"] = MaxClusters,
                    ["maxClustersFromPlaces"] = MaxClustersFromPlaces,
                    ["restarts"] = Restarts,
                }
            );
}
