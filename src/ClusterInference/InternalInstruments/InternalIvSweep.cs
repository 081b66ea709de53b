using ClusterInference.Estimation;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.InternalInstruments;

/// <summary>Internal-instrument estimates over a range of cutoffs or lengths of feedback.</summary>
[TypeFormatterSource]
public sealed class InternalIvSweep : IDescribed
{
    internal InternalIvSweep(RegressionFit fit, TestResult ols, IReadOnlyList<SweepPoint> points) =>
        (Fit, Ols, Points) = (fit, ols, points);

    /// <summary>The regression, with its rows used and dropped.</summary>
    public RegressionFit Fit { get; }

    /// <summary>OLS, or 2SLS for such a fit, with ordinary clustered errors, for comparison.</summary>
    public TestResult Ols { get; }

    /// <summary>The analyses, in the order of the values given.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>Every warning at any value, each once. One about the regressor's coding has the figures of its first value.</summary>
    public IReadOnlyList<InferenceWarning> Warnings =>
        [.. Ols.Warnings.Concat(Points.SelectMany(point => point.Result?.Warnings ?? [])).DistinctBy(Finding)];

    /// <summary>The first analysis that is identified, for what they all share.</summary>
    internal InternalIvResult? FirstResult => Points.FirstOrDefault(point => point.Result is not null)?.Result;

    /// <summary>The name of the variance that was not chosen, under which each point has a second set.</summary>
    internal string OtherVariance => ((InternalIvOptions)Ols.Options).Variance == InternalIvVariance.Jackknife ? "cluster" : "jackknife";

    internal string OtherSetHeading => $"With {OtherVariance} variance";

    /// <summary>OLS or 2SLS.</summary>
    internal string LeastSquaresName => Fit.Model.Label;

    /// <summary>A row per value, in any culture.</summary>
    public override string ToString() => new SweepDescription(this).ToString();

    Description IDescribed.Describe() => new SweepDescription(this);

    /// <summary>A warning without the figures that differ from one value to the next.</summary>
    internal static InferenceWarning Finding(InferenceWarning warning) =>
        warning.Kind == WarningKind.DependsOnCoding ? warning with { Message = "" } : warning;
}
