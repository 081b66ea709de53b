namespace ClusterInference.FewClusters;

/// <summary>A test for data in a few large, nearly independent clusters.</summary>
public enum FewClusterMethod
{
    /// <summary>Ibragimov and Müller's t test on the clusters' own estimates.</summary>
    Im,

    /// <summary>Canay, Romano and Shaikh's sign-change test on the clusters' own estimates.</summary>
    Crs,

    /// <summary>The full-sample estimate with the CR1 standard error and G − 1 degrees of freedom.</summary>
    Cce,
}
