using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// The estimates without each cluster in turn, with no refit. In the orthonormal basis U of the model, with B = U_g′U_g and
/// F = (I − B)⁺, leaving out cluster g moves a regression's coordinates by −F U_g′û_g.
/// </summary>
internal static class Downdate
{
    public static Omission[] LeaveEachOut(LinearModel model, Partition clusters)
    {
        if (!model.IsInstrumented)
            return new HatBasis(model, clusters).Map(block => FromLeastSquares(model, block));

        // The first stage is left out too, so each of its regressions is downdated.
        LinearModel[] stages = [model.ResidualStage(), .. model.Terms.Endogenous.Select(model.FirstStage)];
        return new HatBasis(stages[0], clusters).Map(block => TwoStageDowndate.Omit(model, stages, block));
    }

    private static Omission FromLeastSquares(LinearModel model, HatBlock block)
    {
        var leverage = new ClusterLeverage(block);
        double[] moved = leverage.Inverse(block.Project(model.Scores.Residuals));
        return new Omission(Vectors.Scaled(moved[..model.Width], -1), leverage.AloneIdentifies);
    }
}
