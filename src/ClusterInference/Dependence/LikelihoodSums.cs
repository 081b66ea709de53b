namespace ClusterInference.Dependence;

/// <summary>What a Gaussian likelihood needs: its number of terms, log det Σ, and the lower triangle of C′Σ⁻¹C for the columns C.</summary>
internal sealed record LikelihoodSums(int Terms, double LogDeterminant, double[][] Gram);
