namespace ClusterInference.Dependence;

/// <summary>The correlation matrix K of a set of rows under a kernel, exact or approximate.</summary>
internal interface ILikelihood : IDisposable
{
    /// <summary>Whitens the columns given at construction. Null when K is not positive definite.</summary>
    Whitened? Whiten(DampedCosine kernel);

    /// <summary>Factors K for products. Null when it is not positive definite; valid until the next call on this object.</summary>
    ICorrelation? Factor(DampedCosine kernel);
}

/// <summary>A factored correlation matrix K. It may be used from several threads.</summary>
internal interface ICorrelation
{
    /// <summary>The lower triangle of AKA′, by rows, for a few rows A with one entry per row of the data.</summary>
    double[][] Sandwich(IReadOnlyList<double[]> forms);
}

/// <summary>What a Gaussian likelihood needs: log det K, and the lower triangle of C′K⁻¹C for the columns C.</summary>
internal sealed record Whitened(double LogDeterminant, double[][] Gram);
