using ClusterInference.FewClusters;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>One test, run on the partition on which its simulated power is highest.</summary>
public sealed class CalibratedTest
{
    internal CalibratedTest(TestResult test, Candidate chosen, ClusterEstimates clusterEstimates) =>
        (Test, Chosen, ClusterEstimates) = (test, chosen, clusterEstimates);

    /// <summary>The calibrated p-value and confidence set, with the raw p-value.</summary>
    public TestResult Test { get; }

    /// <summary>The method and form, the chosen partition, and its threshold, size and power.</summary>
    public Candidate Chosen { get; }

    /// <summary>The estimates in the chosen clusters.</summary>
    public ClusterEstimates ClusterEstimates { get; }

    /// <summary>The test as a small table, in any culture.</summary>
    public override string ToString() => Test.ToString();
}
