using ClusterInference.Data;
using ClusterInference.FewClusters;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Guards;

namespace ClusterInference.Calibration;

/// <summary>How one test would behave on one candidate partition, simulated under the fitted covariance.</summary>
public sealed class Candidate
{
    internal Candidate(Boundaries boundaries, Partition partition, FewClusterMethod method, TestForm form, Wording? obstacle) =>
        (Boundaries, Partition, Method, Form, Obstacle) = (boundaries, partition, method, form, obstacle);

    /// <summary>The clusters of the rows that the fit uses.</summary>
    public Partition Partition { get; }

    /// <summary>The smallest cluster's rows over the average cluster's: 1 when all are equal. The theory needs it well above zero.</summary>
    public double Balance => (double)Partition.Sizes.Min() * Partition.ClusterCount / Partition.RowCount;

    /// <summary>
    /// The share of the places within <see cref="CalibrationResult.BoundaryDistance"/> of another cluster. The theory needs it to be
    /// small. Beyond 4,000 places it is estimated from that many.
    /// </summary>
    public double BoundaryShare => Boundaries.ShareNear(Partition);

    /// <summary>The test.</summary>
    public FewClusterMethod Method { get; }

    /// <summary>Its form: Wald or Anderson–Rubin.</summary>
    public TestForm Form { get; }

    /// <summary>Why the test cannot use this partition, or null. The figures below are null when it cannot.</summary>
    public string? ExclusionReason => Obstacle?.ToString();

    /// <summary>How often the uncalibrated test would reject a true null.</summary>
    public double? NominalSize => Simulation?.NominalSize;

    /// <summary>The raw p-value at or below which the calibrated test rejects. It is at most the level.</summary>
    public double? Threshold => Simulation?.Threshold;

    /// <summary>How often the calibrated test rejects a true null.</summary>
    public double? Size => Simulation?.Size;

    /// <summary>
    /// The calibrated test's mean power at 0.25, 0.75, …, 2.75 standard errors from the null, or at the options' own distances. It is
    /// what the candidate was chosen by, before a trend could lower a chosen one's threshold.
    /// </summary>
    public double? Power => Simulation?.Power;

    internal Wording? Obstacle { get; }

    internal SimulatedTest? Simulation { get; private init; }

    internal Boundaries Boundaries { get; }

    /// <summary>The test, the number of clusters, and the size and power or the reason, in any culture.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Method.Label(Form, instrumented: false)} on {Partition.ClusterCount} clusters: ")
        + (ExclusionReason ?? FormattableString.Invariant($"threshold {Threshold:F4}, size {Size:F3}, power {Power:F3}"));

    internal Candidate With(SimulatedTest simulation) => new(Boundaries, Partition, Method, Form, null) { Simulation = simulation };
}
