using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>The Gaussian likelihood of some values, restricted to what their regressors leave, as a function of the kernel.</summary>
internal sealed class GaussianModel : IDisposable
{
    private const int AutomaticLimit = 600;
    private const int ExactLimit = 10_000;

    public GaussianModel(Sites sites, double[] values, double[][] regressors, LikelihoodKind kind)
    {
        CheckSize(values.Length, kind);
        Kind =
            kind != LikelihoodKind.Automatic ? kind
            : values.Length <= AutomaticLimit ? LikelihoodKind.Exact
            : LikelihoodKind.NearestNeighbor;

        // An orthonormal basis and least-squares residuals give the same likelihood from a well-conditioned cross product.
        Solution mean = LeastSquares.Solve(Design.Plain(values, regressors));
        if (mean.IsPerfect || mean.Count - mean.Width < 2)
            throw Guard.Invalid(
                $"No residual variation is left to fit a covariance to: the fit is perfect, or has nearly as many parameters as rows. Check the outcome and the regressors."
            );
        (Residuals, Basis) = (mean.Residuals, mean.Basis());
        double[][] columns = [.. Basis, Residuals];
        Layout = new Layout(sites, Residuals);
        Likelihood = Kind == LikelihoodKind.Exact ? new ExactLikelihood(Layout, columns) : new NeighborLikelihood(Layout, columns);
    }

    public Layout Layout { get; }

    public LikelihoodKind Kind { get; }

    public ILikelihood Likelihood { get; }

    /// <summary>The values less their least-squares fit.</summary>
    public double[] Residuals { get; }

    /// <summary>An orthonormal basis of the regressors.</summary>
    public double[][] Basis { get; }

    public int RegressorCount => Basis.Length;

    public static void CheckSize(int rows, LikelihoodKind kind)
    {
        Guard.Defined(kind, nameof(QmleOptions.Likelihood));
        if (kind == LikelihoodKind.Exact && rows > ExactLimit)
            throw Guard.Invalid(
                $"The exact likelihood is limited to {ExactLimit:N0} rows, and there are {rows:N0}. Leave Likelihood at Automatic."
            );
    }

    /// <summary>Null when the kernel is not positive definite here. Its variance plays no part.</summary>
    public Evaluation? Evaluate(DampedCosine kernel, double[]? inverseScale = null)
    {
        if (Likelihood.Whiten(kernel, inverseScale) is not { } whitened)
            return null;

        // The Cholesky factor of [X y]′K⁻¹[X y] holds both det X′K⁻¹X and the generalised residual sum of squares. A sampled
        // likelihood may never meet a rare dummy; that column is then zero under every kernel and is passed over.
        double[][] gram = whitened.Gram;
        double[] diagonal = [.. gram.Select(row => row[^1])];
        Triangular.Cholesky(gram, j => 1e-13 * diagonal[j]);
        double logDeterminant = whitened.LogDeterminant + gram.Take(RegressorCount).Sum(row => row[^1] > 0 ? 2 * Math.Log(row[^1]) : 0);
        return gram[^1][^1] > 0 ? new Evaluation(whitened.Terms - RegressorCount, logDeterminant, gram[^1][^1] * gram[^1][^1]) : null;
    }

    public void Dispose() => Likelihood.Dispose();

    internal sealed record Evaluation(int Degrees, double LogDeterminant, double SumOfSquares)
    {
        /// <summary>The variance that maximises the likelihood.</summary>
        public double Variance => SumOfSquares / Degrees;

        public double LogLikelihood(double variance) =>
            -0.5 * (Degrees * Math.Log(2 * Math.PI * variance) + LogDeterminant + SumOfSquares / variance);
    }
}
