using ClusterInference.Guards;
using ClusterInference.Spatial;
using ClusterInference.Threading;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Dependence;

/// <summary>Fits a <see cref="DampedCosine"/> covariance by Gaussian quasi-maximum likelihood.</summary>
public static class Qmle
{
    /// <summary>A correlation matrix with a smaller Cholesky pivot is treated as singular.</summary>
    internal const double LeastPivot = 1e-10;

    /// <summary>Maximises the likelihood from several starts, with the variance profiled out.</summary>
    /// <param name="values">One value per row.</param>
    /// <param name="locations">Arrays, a dissimilarity matrix, or columns after <see cref="Locations.ReadFrom"/>.</param>
    /// <param name="regressors">Null when the mean is zero; otherwise the mean's regressors, for restricted likelihood (REML).</param>
    /// <param name="options">The nugget and the likelihood.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static CovarianceFit Fit(
        IEnumerable<double> values,
        Locations locations,
        Matrix<double>? regressors = null,
        QmleOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new QmleOptions();
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        using GaussianModel model = Model(values, locations, regressors, options.Likelihood);
        return new KernelSearch(model, options).Run([]).Fit;
    }

    /// <summary>The log-likelihood of a given covariance.</summary>
    /// <param name="values">One value per row.</param>
    /// <param name="locations">Arrays, a dissimilarity matrix, or columns after <see cref="Locations.ReadFrom"/>.</param>
    /// <param name="kernel">The covariance, variance included.</param>
    /// <param name="regressors">Null when the mean is zero; otherwise the mean's regressors, for restricted likelihood.</param>
    /// <param name="likelihood">Exact or approximate.</param>
    public static double LogLikelihood(
        IEnumerable<double> values,
        Locations locations,
        DampedCosine kernel,
        Matrix<double>? regressors = null,
        LikelihoodKind likelihood = LikelihoodKind.Automatic
    )
    {
        ArgumentNullException.ThrowIfNull(kernel);
        kernel.Validate();
        using GaussianModel model = Model(values, locations, regressors, likelihood);
        return model.Evaluate(Kernel.Of(kernel))?.LogLikelihood(kernel.Variance)
            ?? throw Guard.Invalid(
                $"The covariance with {kernel} is not positive definite at these locations. Raise the nugget or lower the frequency."
            );
    }

    private static GaussianModel Model(IEnumerable<double> values, Locations locations, Matrix<double>? regressors, LikelihoodKind kind)
    {
        ArgumentNullException.ThrowIfNull(locations);
        double[] outcome = Guard.FiniteCopy(values, nameof(values));
        Sites sites = locations.Resolve(null);
        if (sites.RowCount != outcome.Length || (regressors?.RowCount ?? outcome.Length) != outcome.Length)
            throw Guard.Invalid(
                $"There are {outcome.Length:N0} values for {sites.RowCount:N0} locations and {regressors?.RowCount ?? 0:N0} rows of regressors. Give one of each per row."
            );
        double[][] columns =
        [
            .. (regressors?.ToColumnArrays() ?? []).Select((column, j) => Guard.FiniteCopy(column, $"regressor {j + 1}")),
        ];
        return new GaussianModel(sites, outcome, columns, kind);
    }
}
