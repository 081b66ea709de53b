using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>Covariances for independent rows: classical and HC0 to HC3. All have n − k degrees of freedom.</summary>
internal static class RowVariance
{
    /// <summary>û′û / (n − k) times the identity.</summary>
    public static CovarianceEstimate Classical(LinearModel model)
    {
        int degrees = model.Observations - model.Rank;
        double variance = model.Scores.ResidualSquares / degrees;
        return new([.. Enumerable.Range(0, model.Width).Select(j => Vectors.Scaled(model.Unit(j), variance))], degrees)
        {
            IsClassical = true,
        };
    }

    /// <summary>multiplier · Σ û_i² q_i q_i′, over the rows q_i of the basis.</summary>
    public static CovarianceEstimate White(FittedModel model, double multiplier) =>
        FromResiduals(model, model.Scores.Basis(), model.Scores.Residuals, multiplier);

    /// <summary>Residuals over (1 − leverage)^power. A row of leverage 1 has a residual of zero and contributes nothing.</summary>
    public static CovarianceEstimate Leveraged(LinearModel model, double power)
    {
        double[] leverages = HatBasis.Leverages(model);
        bool IsPinned(int row) => leverages[row] > Tolerances.FullLeverage;
        double Adjusted(double residual, int row) => IsPinned(row) ? 0 : residual / Math.Pow(1 - leverages[row], power);

        double[][] basis = model.Scores.Basis();
        int[] pinned = [.. Enumerable.Range(0, model.Count).Where(IsPinned)];
        double[][] pinnedBasis = [.. basis.Select(column => Vectors.Gather(column, pinned))];
        bool RestsOnPinned(Target target) =>
            Vectors.Norm(Vectors.Combine(pinnedBasis, target.Direction, pinned.Length))
            > Tolerances.LostShare * Vectors.Norm(target.Direction);

        return FromResiduals(model, basis, [.. model.Scores.Residuals.Select(Adjusted)], 1) with
        {
            IsBlindTo = RestsOnPinned,
        };
    }

    private static CovarianceEstimate FromResiduals(FittedModel model, double[][] basis, double[] residuals, double multiplier)
    {
        if (model.Terms.Tally is { } tally)
            throw tally.NeedsRows("A heteroskedasticity-robust covariance (HC0 to HC3)");
        double[][] scores = [.. basis.Select(column => Vectors.Times(column, residuals))];
        return new(CovarianceEstimate.MeatOf(scores, multiplier), model.Count - model.Rank);
    }
}
