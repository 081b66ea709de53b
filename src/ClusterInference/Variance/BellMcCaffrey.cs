using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// CR2 (Bell and McCaffrey, 2002; Pustejovsky and Tipton, 2018): each cluster's residuals times (I − H_gg)^(−1/2). Nothing of a
/// cluster's size squared is formed. The working model is independent errors of equal variance after weighting.
/// </summary>
internal static class BellMcCaffrey
{
    private const long MostCells = 200_000_000;

    public static CovarianceEstimate Estimate(LinearModel model, Partition clusters)
    {
        var basis = new HatBasis(model, clusters);
        if ((long)basis.ClusterCount * basis.Width > MostCells)
            throw Guard.Invalid(
                $"CR2 with {basis.ClusterCount:N0} clusters and {basis.Width:N0} regressors and absorbed levels that cross them is too large: the limit is {MostCells:N0} for their product. Use CR1 or CR3."
            );
        (ClusterLeverage Leverage, double[] Score)[] parts = basis.Map(block =>
        {
            var leverage = new ClusterLeverage(block);
            return (leverage, leverage.InverseRoot(block.Project(model.Scores.Residuals))[..model.Width]);
        });
        ClusterLeverage[] leverages = [.. parts.Select(part => part.Leverage)];
        double[][] scores = Vectors.Transpose([.. parts.Select(part => part.Score)]);
        return new CovarianceEstimate(CovarianceEstimate.MeatOf(scores, 1), clusters.ClusterCount - 1)
        {
            Allows = AllowedDependence.Within(clusters),
            DegreesFor = new WishartDegrees(leverages, basis.Width).Of,
            IsBlindTo = target => leverages.Any(leverage => leverage.AloneIdentifies(target)),
        };
    }
}
