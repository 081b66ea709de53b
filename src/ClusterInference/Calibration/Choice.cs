using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>Everything that a calibration found. The headline test is first.</summary>
internal sealed record Choice(
    Target Target,
    Locations Locations,
    Sites Sites,
    CalibrationOptions Options,
    CalibratedTest[] Tests,
    Candidate[] Candidates,
    CovarianceFit Covariance,
    double[]? Scale,
    CorrelationBin[] Correlogram
);
