using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>How <see cref="Qmle"/> fits a covariance.</summary>
public sealed record QmleOptions : IPreset<QmleOptions>
{
    /// <summary>Creates the default options.</summary>
    public QmleOptions() { }

    /// <summary>Copies a preset, for languages such as F# that have no <c>with</c> and set properties as they construct.</summary>
    /// <param name="preset">The options to start from.</param>
    public QmleOptions(IPreset<QmleOptions> preset)
        : this(preset.Options) { }

    QmleOptions IPreset<QmleOptions>.Options => this;

    /// <summary>The paper's model, which has no nugget.</summary>
    public static QmleOptions Published { get; } = new() { EstimateNugget = false };

    /// <summary>
    /// Whether a share of the variance may be independent noise. Default true. When rows share a place and time it is estimated
    /// regardless, from a floor of 0.0001, because the covariance would otherwise be singular.
    /// </summary>
    public bool EstimateNugget { get; init; } = true;

    /// <summary>Whether the likelihood also chooses <see cref="DampedCosine.Smoothness"/>. A smooth kernel always has a nugget. Default false.</summary>
    public bool SmoothKernels { get; init; }

    /// <summary>Exact or approximate likelihood. Default: by size.</summary>
    public LikelihoodKind Likelihood { get; init; }

    /// <summary>The most Newton steps from each start. Default 100.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The most threads to use; null for every core. It never changes a result.</summary>
    public int? MaxThreads { get; init; }
}
