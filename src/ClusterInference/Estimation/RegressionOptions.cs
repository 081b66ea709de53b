namespace ClusterInference.Estimation;

/// <summary>How a regression is fitted.</summary>
public sealed record RegressionOptions
{
    /// <summary>Linear, Poisson or logit. Default linear.</summary>
    public ModelFamily Family { get; init; }

    /// <summary>
    /// The column of analytic weights, or null for none. Their scale changes nothing, and a row whose weight is zero or missing
    /// is dropped.
    /// </summary>
    public string? Weights { get; init; }

    /// <summary>
    /// Drop each row that is alone in a level of an absorbed effect, until none is. The estimates stay the same; the counts of rows
    /// and clusters, and with them the degrees of freedom, fall to those that say something. Default false.
    /// </summary>
    public bool DropSingletons { get; init; }

    /// <summary>
    /// The most threads for the fit, and for every method on it whose options set no limit of their own; null for every core. It never
    /// changes a result.
    /// </summary>
    public int? MaxThreads { get; init; }

    internal static RegressionOptions ForCounts { get; } = new() { Family = ModelFamily.Poisson };

    internal static RegressionOptions ForYesOrNo { get; } = new() { Family = ModelFamily.Logit };
}
