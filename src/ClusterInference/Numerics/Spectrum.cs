namespace ClusterInference.Numerics;

/// <summary>The eigenvalues and unit eigenvectors of a small symmetric matrix. Those of eigenvalue zero may be left out.</summary>
internal sealed record Spectrum(double[] Values, double[][] Directions)
{
    public static Spectrum Of(double[][] symmetric) => SymmetricEigen.Decompose(symmetric);

    /// <summary>f(matrix) · v = f(0) v + Σ (f(λ) − f(0)) uu′v, which needs no eigenvector of eigenvalue zero.</summary>
    public double[] Apply(Func<double, double> function, double[] vector)
    {
        double atZero = function(0);
        var result = new double[vector.Length];
        Vectors.AddScaled(result, atZero, vector);
        for (int j = 0; j < Values.Length; j++)
            Vectors.AddScaled(result, (function(Values[j]) - atZero) * Vectors.Dot(Directions[j], vector), Directions[j]);
        return result;
    }
}
