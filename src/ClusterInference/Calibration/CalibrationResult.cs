using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>IM, CRS and CCE, each calibrated on its own best partition, with everything that the choice rested on.</summary>
[TypeFormatterSource]
public class CalibrationResult : IInferenceResult, IDescribed
{
    internal CalibrationResult(Choice choice, params IEnumerable<InferenceWarning> warnings)
    {
        Choice = choice;
        Tests = [.. choice.Tests.Select(test => test.Test)];
        IEnumerable<InferenceWarning> beside = choice.Tests.Skip(1).SelectMany(other => other.Test.Warnings.Except(other.Cautions));
        Warnings = [.. Headline.Warnings.Union(beside).Union(warnings)];
    }

    /// <inheritdoc/>
    public TestResult Headline => Tests[0];

    /// <inheritdoc/>
    public IReadOnlyList<TestResult> Tests { get; }

    /// <summary>The same tests, each with its partition, threshold and cluster estimates. One that no candidate suits is absent.</summary>
    public IReadOnlyList<CalibratedTest> Details => Choice.Tests.AsReadOnly();

    /// <summary>The headline test's cluster for each row in <see cref="RegressionFit.Rows"/>.</summary>
    public Partition Partition => Details[0].Chosen.Partition;

    /// <summary>The estimates, and for IV the first stages, in the headline test's clusters.</summary>
    public ClusterEstimates ClusterEstimates => Details[0].ClusterEstimates;

    /// <summary>With local trends or GLS, what the model's own estimator gives on the same clusters with the same weights; else null.</summary>
    public double? PlainEstimate => Choice.Plain?.Estimate;

    /// <summary>The p-value of the t test that the clusters' estimates differ from their plain ones by zero on average; null without local trends or GLS.</summary>
    public double? DisagreementPValue => Choice.Plain?.PValue;

    /// <summary>The candidate partitions. Give them as the option <c>Partitions</c> to test another coefficient without clustering again.</summary>
    public IReadOnlyList<Partition> Partitions => [.. Candidates.Select(candidate => candidate.Partition).Distinct()];

    /// <summary>The simulated size and power of every test on every candidate.</summary>
    public IReadOnlyList<Candidate> Candidates => Choice.Candidates.AsReadOnly();

    /// <summary>What <see cref="Candidate.BoundaryShare"/> counts as near, in the locations' unit: the map's width over the root of the places.</summary>
    public double BoundaryDistance => Candidates[0].Boundaries.Distance;

    /// <summary>The covariance under which they were simulated: of the scaled errors, or of the scores.</summary>
    public CovarianceFit Covariance => Choice.Covariance;

    /// <summary>Empirical and fitted correlation by distance, up to half the map.</summary>
    public IReadOnlyList<CorrelationBin> Correlogram => Choice.Correlogram.AsReadOnly();

    /// <summary>The regression, with its rows used and dropped.</summary>
    public RegressionFit Fit => Choice.Target.Fit;

    /// <summary>The locations used.</summary>
    public Locations Locations => Choice.Recipe.Locations;

    /// <summary>The settings used, seed included.</summary>
    public virtual CalibrationOptions Options => Choice.Recipe.Options;

    /// <summary>Every warning of the analysis and of its tests, each once. The standing caution about CCE is here only when CCE is the headline.</summary>
    public IReadOnlyList<InferenceWarning> Warnings { get; }

    internal Choice Choice { get; }

    /// <summary>The published name of this kind of result.</summary>
    internal virtual string Kind => "partitionChoice";

    internal virtual string Title => "Inference on the best of the given partitions";

    /// <summary>One method's test.</summary>
    /// <param name="method">IM, CRS or CCE.</param>
    /// <param name="form">The form; by default the headline's.</param>
    /// <exception cref="InvalidInputException">No candidate suits that test, or that form was not run.</exception>
    public CalibratedTest For(FewClusterMethod method, TestForm form = TestForm.Automatic)
    {
        form = form == TestForm.Automatic ? Details[0].Chosen.Form : form;
        return Details.FirstOrDefault(test => test.Chosen.Method == method && test.Chosen.Form == form)
            ?? throw Guard.Invalid(
                $"The result has no {method} test in the {form} form. See Candidates for the reason, and Details for the tests that it has."
            );
    }

    /// <summary>A table that a referee can read, in any culture.</summary>
    public override string ToString() => new CalibrationDescription(this).ToString();

    Description IDescribed.Describe() => new CalibrationDescription(this);
}
