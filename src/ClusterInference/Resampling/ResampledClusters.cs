using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>The clusters that a method resamples, with the steps that begin and end every such test.</summary>
internal sealed class ResampledClusters
{
    private readonly Target target;

    public ResampledClusters(RegressionFit fit, LinearCombination coefficient, Grouping clusters)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(coefficient);
        ArgumentNullException.ThrowIfNull(clusters);
        (target, Partition) = (coefficient.Resolve(fit), clusters.Clusters(fit.Sample));
        Observed = new Cr1(target.Model, Partition).Error(target);
        Order = DrawOrder.Of(Observed, Partition);
    }

    public Partition Partition { get; }

    public int Count => Partition.ClusterCount;

    /// <summary>The data's own estimate and standard error.</summary>
    public ClusteredError Observed { get; }

    /// <summary>The clusters in the order in which they are drawn.</summary>
    public int[] Order { get; }

    public void RefuseInstruments(string method)
    {
        if (target.Model.IsInstrumented)
            throw Guard.Invalid(
                $"{method} is for OLS, but the fit has instruments. Use the Anderson-Rubin test, CR3 or the pairs bootstrap."
            );
    }

    /// <summary>The moments of the residuals, or of the outcome, in the order of the draws.</summary>
    public ClusterMoments Moments(bool ofOutcome = false) => ClusterMoments.FromRows(target, Partition, ofOutcome).InOrder(Order);

    public TestResult Finish(TestResult test) => ModelChecks.Clustered(target.Fit, Partition).Finish(test, target);
}
