using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Spatial;

namespace ClusterInference.PrincipalComponents;

/// <summary>The test of <see cref="Scpc"/>, with what it assumed.</summary>
[TypeFormatterSource]
public sealed class ScpcResult : IInferenceResult, IDescribed
{
    internal ScpcResult(
        RegressionFit fit,
        Locations locations,
        IReadOnlyList<TestResult> tests,
        int components,
        int places,
        double range
    ) => (Fit, Locations, Tests, ComponentCount, PlaceCount, Range) = (fit, locations, tests, components, places, range);

    /// <inheritdoc/>
    public TestResult Headline => Tests[0];

    /// <summary>The conditional test, unless it was switched off, and then the unconditional one. Both have one standard error.</summary>
    public IReadOnlyList<TestResult> Tests { get; }

    /// <summary>The number q of principal components behind the standard error.</summary>
    public int ComponentCount { get; }

    /// <summary>The number of distinct places.</summary>
    public int PlaceCount { get; }

    /// <summary>The distance over which the strongest correlation allowed for falls by a factor of e, in the locations' unit.</summary>
    public double Range { get; }

    /// <summary>The regression, with its rows used and dropped.</summary>
    public RegressionFit Fit { get; }

    /// <summary>The locations used.</summary>
    public Locations Locations { get; }

    /// <summary>The settings used.</summary>
    public ScpcOptions Options => (ScpcOptions)Headline.Options;

    /// <inheritdoc/>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Tests.SelectMany(test => test.Warnings).Distinct()];

    /// <summary>A table that a referee can read, in any culture.</summary>
    public override string ToString() => new ScpcDescription(this).ToString();

    Description IDescribed.Describe() => new ScpcDescription(this);
}
