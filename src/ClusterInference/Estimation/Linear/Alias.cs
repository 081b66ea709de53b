namespace ClusterInference.Estimation.Linear;

/// <summary>An exogenous regressor that was dropped, as the mix of the kept ones that it equals beyond the absorbed effects.</summary>
/// <param name="Name">The dropped regressor.</param>
/// <param name="Mix">A weight for each kept exogenous regressor.</param>
internal sealed record Alias(string Name, double[] Mix);
