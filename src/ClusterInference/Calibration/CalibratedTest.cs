using ClusterInference.FewClusters;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>One test, run on the partition on which its simulated power is highest.</summary>
public sealed class CalibratedTest
{
    internal CalibratedTest(TestResult test, ChosenTest chosen, Candidate candidate, ClusterEstimates estimates)
    {
        (Test, Chosen, ClusterEstimates) = (test, candidate, estimates);
        (SizeUnderTrend, TrendBinds, RowsLeftOut) = (chosen.SizeUnderTrend, chosen.TrendBinds, chosen.RowsLeftOut.AsReadOnly());
        Cautions = chosen.Test.Cautions;
    }

    /// <summary>The calibrated p-value and confidence set, with the raw p-value.</summary>
    public TestResult Test { get; }

    /// <summary>The method and form, the chosen partition, and its threshold, size and power.</summary>
    public Candidate Chosen { get; }

    /// <summary>The estimates in the chosen clusters.</summary>
    public ClusterEstimates ClusterEstimates { get; }

    /// <summary>The zero-based rows of the fit's table that lie in clusters which cannot identify the coefficient, and which the test does without.</summary>
    public IReadOnlyList<int> RowsLeftOut { get; }

    /// <summary>
    /// How often the test, calibrated on the fitted covariance alone, would reject a true null if the errors also had their fitted
    /// linear trend. Null if the trend is controlled for, or <see cref="CalibrationOptions.CalibrateForTrend"/> does not apply.
    /// </summary>
    public double? SizeUnderTrend { get; }

    /// <summary>Whether that size is above 1.2 times the level, so that the test was made stricter.</summary>
    public bool TrendBinds { get; }

    /// <summary>Those of its warnings that are true of its method whatever the data.</summary>
    internal InferenceWarning[] Cautions { get; }

    /// <summary>The test as a small table, in any culture.</summary>
    public override string ToString() => Test.ToString();
}
