using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;

namespace ClusterInference.FewClusters;

/// <summary>One coefficient estimated in each cluster alone, with every control and absorbed effect refitted there.</summary>
[TypeFormatterSource]
public sealed class ClusterEstimates : IDescribed
{
    // Found when first asked for, since it costs another refit of every cluster.
    private readonly Lazy<ClusterPrecision> precision;

    /// <param name="fits">The fits.</param>
    /// <param name="places">The rows' places, if they are known, by which each cluster's own error is clustered.</param>
    /// <param name="variances">For refined fits, the variance of each cluster's level under the fitted covariance.</param>
    internal ClusterEstimates(ClusterFits fits, Partition? places = null, double[]? variances = null)
    {
        (Target target, Partition partition) = (fits.Target, fits.Partition);
        precision = fits.IsRefined
            ? new(ClusterPrecision.Fitted(fits, variances!))
            : Work.Later(() => ClusterPrecision.Of(target, partition, places));
        (Coefficient, Partition, CurvatureBias) = (target.Name, partition, fits.Curvature?.Bias ?? 0);
        Estimates = [.. fits.Estimates.Select(estimate => double.IsNaN(estimate) ? (double?)null : estimate)];
        if (target.Reduced is not null && fits.Obstacle(TestForm.AndersonRubin) is null)
            (ReducedForms, FirstStages) = (fits.Levels.AsReadOnly(), fits.Slopes.AsReadOnly());
    }

    /// <summary>The coefficient's name.</summary>
    public string Coefficient { get; }

    /// <summary>The clusters of the rows that the fit uses.</summary>
    public Partition Partition { get; }

    /// <summary>Each cluster's estimate; null where the cluster does not identify it.</summary>
    public IReadOnlyList<double?> Estimates { get; }

    /// <summary>
    /// Each cluster's standard error, clustered by place if the method had locations, else by a declared panel's unit, else HC1. It
    /// shows which clusters are informative, but ignores dependence between places. With local trends or GLS it is that under the
    /// fitted covariance. Null where there is no estimate or no residual, and for a fit from moments.
    /// </summary>
    public IReadOnlyList<double?> StandardErrors => precision.Value.StandardErrors.AsReadOnly();

    /// <summary>With one instrument, the rows, and neither local trends nor GLS, each cluster's first-stage t statistic; else null.</summary>
    public IReadOnlyList<double?>? FirstStageStatistics => precision.Value.FirstStageStatistics?.AsReadOnly();

    /// <summary>With one instrument that varies in every cluster, each cluster's coefficient of the outcome on it; else null.</summary>
    public IReadOnlyList<double>? ReducedForms { get; }

    /// <summary>With one instrument that varies in every cluster, each cluster's coefficient of the regressor on it; else null.</summary>
    public IReadOnlyList<double>? FirstStages { get; }

    /// <summary>Each cluster's share in a calibrated IM or CRS test, zero for one that is left out. Null when all count alike.</summary>
    public IReadOnlyList<double>? Weights { get; internal init; }

    /// <summary>
    /// For logit, the estimated bias that each of the estimates has because the model is not linear; zero for other models. See
    /// <see cref="FewClusterOptions.CorrectCurvature"/>.
    /// </summary>
    public double CurvatureBias { get; }

    /// <summary>A row per cluster, in any culture.</summary>
    public override string ToString() => new EstimatesDescription(this).ToString();

    Description IDescribed.Describe() => new EstimatesDescription(this);
}
