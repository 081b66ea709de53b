using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Hypotheses;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.FewClusters;

/// <summary>
/// Bester, Conley and Hansen (2011): the full-sample estimate over its CR1 standard error, on G − 1 degrees of freedom. Its G + 1
/// linear forms are the estimate's error a′u and the clusters' scores a_g′û_g.
/// </summary>
internal sealed class CceTest(Target target, Partition partition, TestForm form) : ClusterTest(target, partition, form)
{
    public static InferenceWarning Caution { get; } =
        new(
            WarningKind.MayOverReject,
            "CCE leans on the fitted covariance more than IM and CRS do, and can reject too often when that is wrong."
        );

    public override FewClusterMethod Method => FewClusterMethod.Cce;

    public override InferenceWarning[] Cautions => [Caution];

    public override NormalForms Forms(EvidenceCovariance covariance) =>
        new(covariance.OfClusteredStatistic(Partition), [0, .. covariance.DrawOrder(Partition).Select(cluster => cluster + 1)]);

    /// <summary>t = a′u / √(c Σ_g (a_g′û_g)²), with CR1's multiplier c.</summary>
    public override SimulatedTest Simulate(
        double[][] forms,
        NormalForms distribution,
        int draws,
        double[] shifts,
        SimulationOptions options
    )
    {
        var statistic = new StudentSimulation(
            Errors: forms[0],
            Squares: StudentSimulation.SumOfSquares(forms[1..], center: null, draws),
            Multiplier: Cr1.MultiplierOf(Target.Model, Partition),
            Degrees: Partition.ClusterCount - 1
        );
        return statistic.Run(shifts, options);
    }

    public override TestResult Run(FewClusterOptions options)
    {
        if (Target.Reduced is not { } reduced)
            return Finish(Wald(options));
        LinearRatio ratio = AndersonRubinRatio.Of(reduced, Partition);
        TestResult result =
            Form == TestForm.Wald ? Wald(options) : StudentTest.Run(Label, Target.Name, ratio, Partition.ClusterCount - 1, options);
        return Finish(result.Warn(InstrumentWarnings(ratio, signsAgree: true, options)));
    }

    private TestResult Wald(TestOptions options) => new Cr1(Target.Model, Partition).Error(Target).Test(Label, options);
}
