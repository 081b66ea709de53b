using ClusterInference.FewClusters;

namespace ClusterInference.Calibration;

/// <summary>A test's best candidate, with the data's evidence on it.</summary>
/// <param name="Candidate">The candidate, at its final threshold.</param>
/// <param name="Evidence">The clusters' fits. CCE has them only to show.</param>
internal sealed record ChosenTest(Candidate Candidate, ClusterEvidence Evidence)
{
    /// <summary>The size that the fitted covariance's threshold has under the errors' plane; null if that was not simulated.</summary>
    public double? SizeUnderTrend { get; init; }

    /// <summary>Whether the plane lowered the threshold.</summary>
    public bool TrendBinds { get; init; }

    public bool UsesClusterFits => Candidate.Method != FewClusterMethod.Cce;

    public string Label => FewClusterTests.Label(Candidate.Method, Candidate.Form, Evidence.Fits.Target.Model.IsInstrumented);

    /// <summary>The rows of the table that the test does without.</summary>
    public int[] RowsLeftOut => UsesClusterFits ? Array.ConvertAll(Evidence.RowsLeftOut(), Evidence.Fits.Target.Fit.Sample.Source) : [];
}
