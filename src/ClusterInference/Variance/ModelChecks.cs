using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// The one place where a test on a fit gets its warnings about the model. Every method finishes its results here, so a new check
/// reaches them all. The fit's own warnings need no variance; these add the ones that depend on the coefficient and on the
/// dependence that the test allows for.
/// </summary>
internal sealed class ModelChecks
{
    private readonly RegressionFit fit;
    private readonly AllowedDependence dependence;
    private readonly Lazy<Concentration> concentration;
    private readonly Lazy<InstrumentStrength>? strength;

    /// <param name="fit">The regression.</param>
    /// <param name="dependence">What the test allows for.</param>
    /// <param name="variance">Estimates a first stage's covariance under that dependence.</param>
    public ModelChecks(RegressionFit fit, AllowedDependence dependence, Func<FittedModel, CovarianceEstimate> variance)
        : this(fit, dependence, fit.Model) => strength = fit.Model.IsInstrumented ? new(() => new(fit, variance)) : null;

    /// <summary>The checks for a test in a least-squares regression on the fit's rows, such as a first stage.</summary>
    public ModelChecks(RegressionFit fit, AllowedDependence dependence, FittedModel tested)
    {
        (this.fit, this.dependence) = (fit, dependence);
        concentration = new(() => new(fit.Sample, tested.Terms, dependence, FitsClustersAlone));
    }

    /// <summary>Whether each cluster is fitted alone and counts equally, as in IM and CRS.</summary>
    public bool FitsClustersAlone { get; init; }

    /// <summary>Whether the test holds its level under weak instruments, as an Anderson–Rubin test does.</summary>
    public bool SurvivesWeakInstruments { get; init; }

    public static ModelChecks Clustered(RegressionFit fit, Partition clusters, bool alone = false, bool andersonRubin = false) =>
        new(fit, AllowedDependence.Within(clusters), stage => new Cr1(stage, clusters).Covariance())
        {
            FitsClustersAlone = alone,
            SurvivesWeakInstruments = andersonRubin,
        };

    /// <summary>Adds to a test its rows, its clusters, its period and every warning about the model.</summary>
    public TestResult Finish(TestResult test, Target target) =>
        test with
        {
            Fit = fit,
            Procedure = test.Procedure with { Clusters = [.. dependence.Clusterings.Select(clusters => clusters.Source)] },
            Observations = fit.Observations,
            DroppedRows = fit.DroppedRows,
            ClusterCount = dependence.ClusterCount,
            TimePeriod = Format.Periods(fit.TimePeriod, dependence.TimePeriod, test.TimePeriod),
            Warnings = Warnings(test.Warnings, target),
        };

    /// <summary>A test's own warnings, joined with those about the model and about the combinations that it tests.</summary>
    public InferenceWarning[] Warnings(IEnumerable<InferenceWarning> own, params Target[] tested) =>
        [
            .. fit.SharedWarnings.Union([
                .. tested.SelectMany(fit.Estimability.Warnings),
                .. dependence.Warnings,
                .. own,
                .. own.Any(warning => warning.Kind == WarningKind.WeakIdentification) ? [] : WeakInstruments(),
                .. tested.SelectMany(concentration.Value.Warnings),
                .. TestResult.ClusterWarnings(dependence.ClusterCount),
            ]),
        ];

    /// <summary>What weak instruments do to a Wald test of a fit, and the remedy.</summary>
    public static string WaldConsequence(FittedModel model) =>
        "2SLS is then biased towards OLS, and Wald tests can reject far too often. "
        + (
            model.Terms.Endogenous.Length == 1
                ? "Rely on the Anderson-Rubin test."
                : "Add an instrument that moves them differently, or keep one of them."
        );

    private IEnumerable<InferenceWarning> WeakInstruments() =>
        SurvivesWeakInstruments
            ? strength?.Value.Warnings(
                "The Anderson-Rubin test stays valid, but its set may be wide or unbounded and its estimate is unreliable."
            ) ?? []
            : strength?.Value.Warnings(WaldConsequence(fit.Model), FitsClustersAlone ? dependence.ClusterCount!.Value : 1) ?? [];
}
