using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// What the wild bootstrap and score subsampling need to know about one contrast of a least-squares model. With U the model's
/// orthonormal basis, each array holds U_g′v_g for one column v, by cluster and then by coordinate. It is a plain value: whatever
/// can form these sums can supply it, and after that the rows play no part.
/// </summary>
/// <param name="Direction">ρ, with the contrast's influence a = Uρ. It covers the leading coordinates, those of the regressors.</param>
/// <param name="Influence">For v = a.</param>
/// <param name="Values">For v = the residuals, or the outcome.</param>
internal sealed record ClusterMoments(double[] Direction, double[][] Influence, double[][] Values)
{
    private const long MostCells = 50_000_000;

    public int ClusterCount => Influence.Length;

    /// <summary>The moments from a model's rows.</summary>
    /// <param name="target">The contrast. Its model is taken as linear.</param>
    /// <param name="clusters">The clusters.</param>
    /// <param name="values">v, scaled by the root weights.</param>
    public static ClusterMoments FromRows(Target target, Partition clusters, double[] values)
    {
        LinearModel model = target.Model.Linearized;
        var basis = new HatBasis(model, clusters);
        if ((long)basis.Width * clusters.ClusterCount > MostCells)
            throw Guard.Invalid(
                $"{clusters.ClusterCount:N0} clusters with {basis.Width:N0} regressors and absorbed levels that cross them are too many to resample: the limit is {MostCells:N0} for their product. Use CR1, or clusters in which the effects are nested."
            );

        return new ClusterMoments(target.Direction, basis.Project(target.Influence), basis.Project(values));
    }

    /// <summary>The same moments with the clusters in another order.</summary>
    public ClusterMoments InOrder(int[] order) => new(Direction, Vectors.Gather(Influence, order), Vectors.Gather(Values, order));
}
