namespace ClusterInference.FewClusters;

/// <summary>The joint normal distribution of a test's linear forms Au, which have mean zero under the null.</summary>
/// <param name="Covariance">The lower triangle of AΣA′, by rows.</param>
/// <param name="Order">The forms that the test uses, in the order in which they take the common draws.</param>
/// <param name="Weights">What to multiply each of those by; null for nothing.</param>
internal sealed record NormalForms(double[][] Covariance, int[] Order, double[]? Weights = null);
