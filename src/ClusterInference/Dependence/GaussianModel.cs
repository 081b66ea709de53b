using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>
/// The Gaussian likelihood of n values y, restricted to what their k regressors X leave, as a function of the kernel. At the variance
/// v it is −½ ((n − k) log 2πv + log det K + log det X′K⁻¹X + S / v), where S is the generalised residual sum of squares.
/// </summary>
internal sealed class GaussianModel : IDisposable
{
    private const int AutomaticLimit = 600;
    private const int ExactLimit = 10_000;

    // A whitened column with less than this share of its squared length left by the earlier ones follows from them.
    private const double Dependent = 1e-13;

    public GaussianModel(Sites sites, double[] values, double[][] regressors, LikelihoodKind kind)
    {
        CheckSize(values.Length, kind);
        LikelihoodKind bySize = values.Length <= AutomaticLimit ? LikelihoodKind.Exact : LikelihoodKind.NearestNeighbor;
        Kind = kind == LikelihoodKind.Automatic ? bySize : kind;

        // An orthonormal basis and least-squares residuals give the same likelihood from a well-conditioned cross product.
        LinearModel mean = LinearModel.Of(values, regressors);
        if (mean.IsPerfect || mean.Count - mean.Width < 2)
            throw Guard.Invalid(
                $"No residual variation is left to fit a covariance to: the fit is perfect, or has nearly as many parameters as rows. Check the outcome and the regressors."
            );
        (Residuals, Basis) = (mean.Scores.Residuals, mean.Scores.Basis());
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
    public Evaluation? Evaluate(Kernel kernel, double[]? inverseScale = null)
    {
        if (Likelihood.Whiten(kernel, inverseScale) is not { } whitened)
            return null;

        // The Cholesky factor of [X y]′K⁻¹[X y] holds both det X′K⁻¹X and the generalised residual sum of squares. A sampled
        // likelihood may never meet a rare dummy; that column is then zero under every kernel and is passed over.
        double[][] gram = whitened.Gram;
        double[] diagonal = [.. gram.Select(row => row[^1])];
        Triangular.Cholesky(gram, j => Dependent * diagonal[j]);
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
