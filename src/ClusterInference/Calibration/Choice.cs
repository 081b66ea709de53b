using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>Everything that a calibration found. The headline test is first.</summary>
internal sealed record Choice(
    CalibrationPlan Plan,
    Locations Locations,
    CalibratedTest[] Tests,
    Candidate[] Candidates,
    CovarianceFit Covariance,
    CorrelationBin[] Correlogram
)
{
    public Target Target => Plan.Target;

    public Sites Sites => Plan.Sites;

    /// <summary>Each row's σ; null for the scores.</summary>
    public double[]? Scale { get; init; }

    public PlainComparison? Plain { get; init; }
}
