namespace ClusterInference.InternalInstruments;

/// <summary>How the variance of the Anderson–Rubin statistic is estimated.</summary>
public enum InternalIvVariance
{
    /// <summary>From zeroing each cluster in turn. It allows for the dependence between clusters that shared controls create.</summary>
    Jackknife,

    /// <summary>The usual clustered variance of instrument times residual. It equals the jackknife when no control links clusters.</summary>
    Cluster,
}
