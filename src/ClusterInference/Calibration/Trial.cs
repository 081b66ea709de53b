using ClusterInference.FewClusters;

namespace ClusterInference.Calibration;

/// <summary>One test on one candidate partition. A result keeps only the candidate, since a test holds arrays as long as the data.</summary>
/// <param name="Candidate">What is known of it so far.</param>
/// <param name="Test">The test; null if it cannot use the partition.</param>
internal sealed record Trial(Candidate Candidate, ClusterTest? Test);
