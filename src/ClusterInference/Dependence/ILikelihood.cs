namespace ClusterInference.Dependence;

/// <summary>The correlation matrix K of a set of rows under a kernel, exact or approximate.</summary>
internal interface ILikelihood : IDisposable
{
    /// <summary>
    /// Whitens the columns given at construction under Σ = diag(σ) K diag(σ). Null when K is not positive definite. A call that
    /// changes only σ reuses the factor.
    /// </summary>
    /// <param name="kernel">The kernel; its variance plays no part.</param>
    /// <param name="inverseScale">1 / σ for each row, or null for ones.</param>
    LikelihoodSums? Whiten(Kernel kernel, double[]? inverseScale);

    /// <summary>Factors K for products. Null when it is not positive definite; valid until the next call on this object.</summary>
    ICorrelation? Factor(Kernel kernel);

    /// <summary>Another likelihood of the same rows, for other columns.</summary>
    ILikelihood For(double[][] columns);
}
