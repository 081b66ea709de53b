using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// The one definition of CR1: c · Σ s_g s_g′ over the clusters' sums of scores, with c = G/(G − 1) · (n − 1)/(n − k) and G − 1
/// degrees of freedom. Absorbed levels count in k unless they are nested in the clusters.
/// </summary>
internal sealed class Cr1(FittedModel model, Partition clusters)
{
    /// <summary>c.</summary>
    public double Multiplier { get; } = MultiplierOf(model, clusters);

    /// <summary>c for one clustering or two; G is then the smaller count.</summary>
    public static double MultiplierOf(FittedModel model, params Partition[] clusterings)
    {
        double count = clusterings.Min(each => each.ClusterCount);
        return count / (count - 1) * (model.Observations - 1) / (model.Observations - model.RankAcross(clusterings));
    }

    /// <summary>√c · s_g in the bread's basis, as k columns, for this model or another with the same regressors.</summary>
    public double[][] Terms(Scores scores) => [.. scores.Sums(clusters).Select(column => Vectors.Scaled(column, Math.Sqrt(Multiplier)))];

    /// <summary>√c · a_g′û_g: each cluster's part in one contrast, whose squares add up to its variance.</summary>
    public double[] Terms(double[] influence, double[] residuals) =>
        Vectors.Scaled(clusters.Sum(influence, residuals), Math.Sqrt(Multiplier));

    public CovarianceEstimate Covariance() => ClusterVariance.OneWay(model, clusters, Multiplier);

    /// <summary>One contrast's standard error, in a single pass over the rows.</summary>
    public ClusteredError Error(Target target)
    {
        double[] sums = clusters.Sum(target.Influence, model.Scores.Residuals);
        return new ClusteredError(target, sums, model.Scores.Spread(sums, Vectors.Norm(target.Direction)), Math.Sqrt(Multiplier));
    }
}
