namespace ClusterInference.Results;

/// <summary>The direction in which a test looks for evidence against the null value.</summary>
public enum Alternative
{
    /// <summary>The parameter differs from the null value.</summary>
    TwoSided,

    /// <summary>The parameter is above the null value. The confidence set has no upper end.</summary>
    Greater,

    /// <summary>The parameter is below the null value. The confidence set has no lower end.</summary>
    Less,
}
