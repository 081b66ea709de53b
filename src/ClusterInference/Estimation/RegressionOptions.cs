namespace ClusterInference.Estimation;

/// <summary>How a regression is fitted.</summary>
public sealed record RegressionOptions
{
    /// <summary>
    /// The column of analytic weights, or null for none. Their scale changes nothing, and a row whose weight is zero or missing
    /// is dropped.
    /// </summary>
    public string? Weights { get; init; }

    /// <summary>The most threads for the fit, and for methods on it that take no options; null for every core. It never changes a result.</summary>
    public int? MaxThreads { get; init; }
}
