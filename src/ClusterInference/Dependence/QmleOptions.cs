namespace ClusterInference.Dependence;

/// <summary>How <see cref="Qmle"/> fits a covariance.</summary>
public sealed record QmleOptions
{
    /// <summary>The paper's model, which has no nugget.</summary>
    public static QmleOptions Published { get; } = new() { EstimateNugget = false };

    /// <summary>
    /// Whether a share of the variance may be independent noise. Default true. When rows share a place and time it is estimated
    /// regardless, from a floor of 0.0001, because the covariance would otherwise be singular.
    /// </summary>
    public bool EstimateNugget { get; init; } = true;

    /// <summary>Exact or approximate likelihood. Default: by size.</summary>
    public LikelihoodKind Likelihood { get; init; }

    /// <summary>The most Newton steps from each start. Default 100.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The most threads to use; null for every core. It never changes a result.</summary>
    public int? MaxThreads { get; init; }
}
