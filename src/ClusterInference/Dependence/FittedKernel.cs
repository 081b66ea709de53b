namespace ClusterInference.Dependence;

/// <summary>What a search over kernels found.</summary>
/// <param name="Kernel">The best kernel.</param>
/// <param name="Fit">The same as users see it, with its variance and warnings.</param>
/// <param name="Correlation">Its correlation matrix, which is valid until the model is evaluated again.</param>
/// <param name="Scale">Each row's σ.</param>
/// <param name="Evaluation">The likelihood there.</param>
/// <param name="Origin">The family's box and the kernel's point in it, from which another search can start.</param>
internal sealed record FittedKernel(
    Kernel Kernel,
    CovarianceFit Fit,
    ICorrelation Correlation,
    double[] Scale,
    GaussianModel.Evaluation Evaluation,
    (KernelSpace Space, double[] Point) Origin
);
