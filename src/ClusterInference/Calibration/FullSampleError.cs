using ClusterInference.FewClusters;

namespace ClusterInference.Calibration;

/// <summary>The scale of one form's evidence in the whole sample.</summary>
/// <param name="Form">Wald or Anderson–Rubin.</param>
/// <param name="Slope">How far the evidence moves with the coefficient.</param>
/// <param name="StandardError">Its standard error under the fitted covariance.</param>
internal sealed record FullSampleError(TestForm Form, double Slope, double StandardError);
