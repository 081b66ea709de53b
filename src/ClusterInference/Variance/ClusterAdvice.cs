namespace ClusterInference.Variance;

/// <summary>The method that <see cref="ClusterDiagnostics"/> suggests.</summary>
public enum ClusterAdvice
{
    /// <summary>Ordinary clustered errors will do.</summary>
    Cr1,

    /// <summary>The clusters are unequal enough to need the jackknife.</summary>
    Cr3,

    /// <summary>There are few clusters.</summary>
    WildBootstrap,

    /// <summary>A few clusters are very large.</summary>
    ScoreSubsampling,

    /// <summary>The coefficient rests on one or two clusters, and no clustered method can be trusted.</summary>
    None,
}
