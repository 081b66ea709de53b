using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>A fitted covariance.</summary>
public sealed class CovarianceFit
{
    private readonly Kernel components;

    internal CovarianceFit(Kernel kernel, double variance, QmleOptions options) =>
        (components, Kernel, Options) = (kernel, kernel.Summary(variance), options);

    /// <summary>The estimates.</summary>
    public DampedCosine Kernel { get; }

    /// <summary>The options used.</summary>
    public QmleOptions Options { get; }

    /// <summary>The maximised log-likelihood; when restricted, that of the residuals in an orthonormal basis.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>Whether regressors were projected out by restricted likelihood (REML).</summary>
    public bool IsRestricted { get; internal init; }

    /// <summary>The likelihood that was used: exact or nearest-neighbour.</summary>
    public LikelihoodKind Likelihood { get; internal init; }

    /// <summary>Whether the search converged. An optimum on a bound counts as converged.</summary>
    public bool Converged { get; internal init; }

    /// <summary>Doubts about the locations, non-convergence, and any nugget that had to be raised.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; internal init; } = [];

    /// <summary>The estimates and their warnings, in any culture.</summary>
    public override string ToString() => Describe() + Format.Warnings(Warnings);

    internal string Describe() =>
        $"{components.Describe()} ({(IsRestricted ? "REML" : "QMLE")}, {(Likelihood == LikelihoodKind.Exact ? "exact" : "nearest-neighbour")})";
}
