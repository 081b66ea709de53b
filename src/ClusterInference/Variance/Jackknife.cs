using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>CR3: (G − 1)/G · Σ (θ̂₋g − θ̂)(θ̂₋g − θ̂)′, over the estimates without each cluster in turn.</summary>
internal sealed class Jackknife(FittedModel model, Partition clusters)
{
    private readonly Omission[] omissions = model.LeaveEachOut(clusters);

    public CovarianceEstimate Covariance()
    {
        double count = clusters.ClusterCount;
        double[][] changes = Vectors.Transpose([.. omissions.Select(omission => omission.Change)]);
        return new CovarianceEstimate(CovarianceEstimate.MeatOf(changes, (count - 1) / count), count - 1)
        {
            Allows = AllowedDependence.Within(clusters),
            IsBlindTo = target => omissions.Any(omission => omission.Loses(target)),
        };
    }

    /// <summary>Each cluster's part in one contrast, whose squares add up to its variance.</summary>
    public double[] Terms(Target target)
    {
        double factor = Math.Sqrt((clusters.ClusterCount - 1.0) / clusters.ClusterCount);
        return Array.ConvertAll(omissions, omission => factor * Vectors.Dot(target.Direction, omission.Change));
    }

    /// <summary>A contrast's estimate without each cluster; null where it is then unidentified.</summary>
    public double?[] Estimates(Target target)
    {
        double? Without(Omission omission) =>
            omission.Loses(target) ? null : target.Estimate + Vectors.Dot(target.Direction, omission.Change);
        return Array.ConvertAll(omissions, Without);
    }
}
