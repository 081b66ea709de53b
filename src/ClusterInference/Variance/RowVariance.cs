using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>Covariances for independent rows: classical and HC0 to HC3. All have n − k degrees of freedom.</summary>
internal static class RowVariance
{
    public static Sandwich Classical(Solution fit) =>
        new(
            [.. Enumerable.Range(0, fit.Width).Select(j => Vectors.Scaled(fit.Unit(j), fit.ResidualSquares / (fit.Count - fit.Rank)))],
            fit.Count - fit.Rank
        );

    public static Sandwich White(Solution fit, double multiplier) => FromResiduals(fit, fit.Basis(), fit.Residuals, multiplier);

    /// <summary>Residuals over (1 − leverage)^power. A row of leverage 1 has a residual of zero and contributes nothing.</summary>
    public static Sandwich Leveraged(Solution fit, double power)
    {
        double[] leverages = HatBasis.Leverages(fit);
        double[][] basis = fit.Basis();
        double[] adjusted =
        [
            .. fit.Residuals.Zip(leverages, (residual, h) => h > Sandwich.FullLeverage ? 0 : residual / Math.Pow(1 - h, power)),
        ];
        int[] pinned = [.. Enumerable.Range(0, fit.Count).Where(row => leverages[row] > Sandwich.FullLeverage)];
        double[][] pinnedRows = [.. basis.Select(column => Vectors.Gather(column, pinned))];
        return FromResiduals(fit, basis, adjusted, 1) with
        {
            IsBlindTo = whitened => Vectors.Norm(Vectors.Combine(pinnedRows, whitened, pinned.Length)) > 1e-4 * Vectors.Norm(whitened),
        };
    }

    private static Sandwich FromResiduals(Solution fit, double[][] basis, double[] residuals, double multiplier) =>
        new(Sandwich.MeatOf([.. basis.Select(column => Vectors.Times(column, residuals))], multiplier), fit.Count - fit.Rank);
}
