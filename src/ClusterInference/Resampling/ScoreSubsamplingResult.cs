using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Resampling;

/// <summary>The test of <see cref="ScoreSubsampling"/>, and the critical values from which its subsample size was chosen.</summary>
[TypeFormatterSource]
public sealed class ScoreSubsamplingResult : IInferenceResult, IDescribed
{
    internal ScoreSubsamplingResult(
        RegressionFit fit,
        IReadOnlyList<TestResult> tests,
        int size,
        IReadOnlyList<SubsampleCriticalValues> criticalValues,
        bool floorBinds
    ) => (Fit, Tests, SubsampleSize, CriticalValues, FloorBinds) = (fit, tests, size, criticalValues, floorBinds);

    /// <summary>The subsampling test. Its standard error is CR0, and its raw p-value is the one before the CR3 floor.</summary>
    public TestResult Headline => Tests[0];

    /// <summary>The subsampling test, then CR1 for comparison, then CR3 when it is the floor.</summary>
    public IReadOnlyList<TestResult> Tests { get; }

    /// <summary>The number b of clusters in each subset.</summary>
    public int SubsampleSize { get; }

    /// <summary>The critical values at every size tried. In the Anderson–Rubin form they move with the null value, and these are at the estimate.</summary>
    public IReadOnlyList<SubsampleCriticalValues> CriticalValues { get; }

    /// <summary>Whether the interval was widened to the CR3 interval.</summary>
    public bool FloorBinds { get; }

    /// <summary>The regression, with its rows used and dropped.</summary>
    public RegressionFit Fit { get; }

    /// <summary>The settings used, seed included.</summary>
    public ScoreSubsamplingOptions Options => (ScoreSubsamplingOptions)Headline.Options;

    /// <inheritdoc/>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Tests.SelectMany(test => test.Warnings).Distinct()];

    /// <summary>A table that a referee can read, in any culture.</summary>
    public override string ToString() => new SubsamplingDescription(this).ToString();

    Description IDescribed.Describe() => new SubsamplingDescription(this);
}
