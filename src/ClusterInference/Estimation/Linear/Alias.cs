namespace ClusterInference.Estimation.Linear;

/// <summary>An exogenous regressor that was dropped, as the mix of the kept ones that it equals beyond the absorbed effects.</summary>
/// <param name="Name">The dropped regressor.</param>
/// <param name="Mix">A weight for each kept exogenous regressor, with zero for those that are in it by rounding alone.</param>
/// <param name="ExactMix">The weights as they were solved for.</param>
/// <param name="Length">The dropped regressor's length before absorption, against which rounding is judged.</param>
internal sealed record Alias(string Name, double[] Mix, double[] ExactMix, double Length);
