using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Hypotheses;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.FewClusters;

/// <summary>
/// One test of one contrast on its clusters. Given the regressors, its statistic is a function of a few linear forms in the errors.
/// So a test can be calibrated under any covariance if it gives three things: those forms, its statistic on draws of them, and its
/// p-value and set on the data.
/// </summary>
/// <param name="target">The coefficient.</param>
/// <param name="partition">The clusters.</param>
/// <param name="form">Wald or Anderson–Rubin.</param>
internal abstract class ClusterTest(Target target, Partition partition, TestForm form)
{
    public Target Target => target;

    public Partition Partition => partition;

    public TestForm Form => form;

    public abstract FewClusterMethod Method { get; }

    public string Label => Method.Label(form, target.Model.IsInstrumented);

    /// <summary>The clusters' own estimates, if the test averages them; null for a test of the full-sample estimate.</summary>
    public virtual ClusterEvidence? Evidence => null;

    /// <summary>What is always true of this test once it is calibrated, whatever the data.</summary>
    public virtual InferenceWarning[] Cautions => [];

    /// <summary>The distribution of its linear forms under one covariance of the errors.</summary>
    public abstract NormalForms Forms(EvidenceCovariance covariance);

    /// <summary>Its size, threshold and power.</summary>
    /// <param name="forms">For each of its linear forms, an array of draws.</param>
    /// <param name="distribution">What they were drawn from.</param>
    /// <param name="draws">The number of draws.</param>
    /// <param name="shifts">How far each alternative moves the estimate.</param>
    /// <param name="options">The level and direction.</param>
    public abstract SimulatedTest Simulate(
        double[][] forms,
        NormalForms distribution,
        int draws,
        double[] shifts,
        SimulationOptions options
    );

    /// <summary>Its p-value and set on the data, at the level in the options.</summary>
    public abstract TestResult Run(FewClusterOptions options);

    /// <summary>Adds the warnings about the model.</summary>
    protected TestResult Finish(TestResult result)
    {
        ModelChecks checks = ModelChecks.Clustered(
            target.Fit,
            partition,
            alone: Evidence is not null,
            andersonRubin: form == TestForm.AndersonRubin
        );
        return checks.Finish(target.Model.IsPerfect ? StudentTest.Untestable(result) : result, target);
    }

    /// <summary>What a single instrument's first stages say across the clusters.</summary>
    protected InferenceWarning[] InstrumentWarnings(LinearRatio firstStage, bool signsAgree, TestOptions options)
    {
        if (form == TestForm.AndersonRubin)
            return firstStage.Warnings(options.Alternative);
        if (firstStage.IsStrong && signsAgree)
            return [];
        return
        [
            InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"The Wald form may reject too often: across the clusters the first-stage F is below 10, or first stages differ in sign. Rely on the Anderson-Rubin form."
            ),
        ];
    }
}
