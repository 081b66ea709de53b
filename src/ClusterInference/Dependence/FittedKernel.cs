namespace ClusterInference.Dependence;

/// <summary>What a search over kernels found.</summary>
/// <param name="Kernel">The best kernel.</param>
/// <param name="Fit">The same as users see it, with its variance and warnings.</param>
/// <param name="Correlation">Its correlation matrix, which is valid until the model is evaluated again.</param>
/// <param name="Scale">Each row's σ.</param>
internal sealed record FittedKernel(Kernel Kernel, CovarianceFit Fit, ICorrelation Correlation, double[] Scale);
