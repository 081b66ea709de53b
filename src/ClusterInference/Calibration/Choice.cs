using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>Everything that a calibration found. The headline test is first.</summary>
internal sealed record Choice(
    Recipe Recipe,
    CalibratedTest[] Tests,
    Candidate[] Candidates,
    CovarianceFit Covariance,
    CorrelationBin[] Correlogram
)
{
    public Target Target => Recipe.Target;

    public Sites Sites => Recipe.Sites;

    /// <summary>Each row's σ; null for the scores.</summary>
    public double[]? Scale { get; init; }

    public PlainComparison? Plain { get; init; }
}
