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

    private static readonly Setting Automatic = new(nameof(QmleOptions.Likelihood)) { Usage = "Likelihood at Automatic", Value = "unset" };

    private readonly LinearModel mean;

    public GaussianModel(Sites sites, double[] values, double[][] regressors, LikelihoodKind kind)
    {
        CheckSize(values.Length, kind);
        LikelihoodKind bySize = values.Length <= AutomaticLimit ? LikelihoodKind.Exact : LikelihoodKind.NearestNeighbor;
        Kind = kind == LikelihoodKind.Automatic ? bySize : kind;

        // An orthonormal basis and least-squares residuals give the same likelihood from a well-conditioned cross product.
        mean = LinearModel.Of(values, regressors);
        if (!LeavesVariation(mean))
            throw Guard.Invalid(
                $"No residual variation is left to fit a covariance to: the fit is perfect, or has nearly as many parameters as rows. Check the outcome and the regressors."
            );

        Basis = mean.Scores.Basis();
        double[][] columns = [.. Basis, Residuals];
        Layout = new Layout(sites, Residuals);
        Likelihood = Kind == LikelihoodKind.Exact ? new ExactLikelihood(Layout, columns) : new NeighborLikelihood(new(Layout), columns);
    }

    private GaussianModel(GaussianModel like, LinearModel mean)
    {
        (this.mean, Kind, Layout, Basis) = (mean, like.Kind, like.Layout, mean.Scores.Basis());
        Likelihood = like.Likelihood.For([.. Basis, Residuals]);
    }

    public Layout Layout { get; }

    public LikelihoodKind Kind { get; }

    public ILikelihood Likelihood { get; }

    /// <summary>The values less their least-squares fit.</summary>
    public double[] Residuals => mean.Scores.Residuals;

    /// <summary>An orthonormal basis of the regressors.</summary>
    public double[][] Basis { get; }

    public int RegressorCount => Basis.Length;

    public static void CheckSize(int rows, LikelihoodKind kind)
    {
        Guard.Defined(kind, Setting.Of(nameof(QmleOptions.Likelihood)));
        if (kind == LikelihoodKind.Exact && rows > ExactLimit)
            throw Guard.Invalid($"The exact likelihood is limited to {ExactLimit:N0} rows, and there are {rows:N0}. Leave {Automatic}.");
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
        return gram[^1][^1] > 0 ? new Evaluation(whitened.Terms - RegressorCount, logDeterminant, gram) : null;
    }

    /// <summary>The same values with further regressors. Null if the wanted ones add nothing, or nothing is left to fit.</summary>
    public GaussianModel? WithRegressors(double[][] controls, double[][] wanted)
    {
        LinearModel wider = LinearModel.Of(Residuals, [.. Basis, .. controls, .. wanted]);
        return wider.Terms.Exogenous.Any(kept => wanted.Contains(kept.Values)) && LeavesVariation(wider)
            ? new GaussianModel(this, wider)
            : null;
    }

    /// <summary>Other values on the same rows, with fewer regressors.</summary>
    public GaussianModel For(double[] values, double[][] regressors) => new(this, LinearModel.Of(values, regressors));

    /// <summary>One regressor's GLS coefficient: that of least squares, plus the GLS fit of the residuals. Null if it was dropped.</summary>
    public double? Slope(double[] regressor, Evaluation evaluation)
    {
        int index = Array.FindIndex(mean.Terms.Exogenous, column => column.Values == regressor);
        if (index < 0)
            return null;
        double[] inBasis = Triangular.Solve(evaluation.Factor[..^1], evaluation.Factor[^1]);
        return mean.Coefficients[index] + mean.Bread.Coefficients(inBasis)[index];
    }

    public void Dispose() => Likelihood.Dispose();

    private static bool LeavesVariation(LinearModel mean) => !mean.IsPerfect && mean.Count - mean.Width >= 2;

    /// <param name="Degrees">n − k.</param>
    /// <param name="LogDeterminant">log det K + log det X′K⁻¹X.</param>
    /// <param name="Factor">The Cholesky factor of [X y]′K⁻¹[X y], by rows.</param>
    internal sealed record Evaluation(int Degrees, double LogDeterminant, double[][] Factor)
    {
        public double SumOfSquares => Factor[^1][^1] * Factor[^1][^1];

        /// <summary>The variance that maximises the likelihood.</summary>
        public double Variance => SumOfSquares / Degrees;

        public double LogLikelihood(double variance) =>
            -0.5 * (Degrees * Math.Log(2 * Math.PI * variance) + LogDeterminant + SumOfSquares / variance);
    }
}
