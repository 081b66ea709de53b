using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>The clusters that a method resamples, with the steps that begin and end every such test.</summary>
internal sealed class ResampledClusters
{
    private readonly Target target;

    public ResampledClusters(Target target, Partition clusters)
    {
        (this.target, Partition) = (target, clusters);
        Observed = new Cr1(target.Model, Partition).Error(target);
        Order = DrawOrder.Of(Observed, Partition);
    }

    public Partition Partition { get; }

    public int Count => Partition.ClusterCount;

    /// <summary>The data's own estimate and standard error.</summary>
    public ClusteredError Observed { get; }

    /// <summary>The clusters in the order in which they are drawn.</summary>
    public int[] Order { get; }

    /// <summary>What a caller's arguments mean in a fit.</summary>
    public static (Target Target, Partition Clusters) Resolve(RegressionFit fit, LinearCombination coefficient, Grouping clusters)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(coefficient);
        ArgumentNullException.ThrowIfNull(clusters);
        return (coefficient.Resolve(fit), clusters.Clusters(fit.Sample));
    }

    /// <summary>The moments of the residuals, or of the outcome, in the order of the draws.</summary>
    public ClusterMoments Moments(bool ofOutcome = false)
    {
        LinearModel model = target.Model.Linearized;
        double[] values = ofOutcome ? Vectors.Times(model.Terms.Outcome.Values, model.RootWeights) : model.Scores.Residuals;
        return ClusterMoments.FromRows(target, Partition, values).InOrder(Order);
    }

    public TestResult Finish(TestResult test) => ModelChecks.Clustered(target.Fit, Partition).Finish(test, target);
}
