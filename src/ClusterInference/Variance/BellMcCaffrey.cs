using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// CR2 (Bell and McCaffrey, 2002; Pustejovsky and Tipton, 2018): each cluster's residuals times (I − H_gg)^(−1/2). Nothing of a
/// cluster's size squared is formed. The working model is independent errors of equal variance after weighting.
/// </summary>
internal static class BellMcCaffrey
{
    private const long MostCells = 200_000_000;

    public static Sandwich Estimate(Solution fit, Partition clusters)
    {
        var basis = new HatBasis(fit, clusters);
        if ((long)basis.ClusterCount * basis.Width > MostCells)
            throw Guard.Invalid(
                $"CR2 with {basis.ClusterCount:N0} clusters and {basis.Width:N0} regressors and absorbed levels that cross them is too large: the limit is {MostCells:N0} for their product. Use CR1 or CR3."
            );
        (ClusterLeverage Leverage, double[] Score)[] parts = basis.Map(block =>
        {
            var leverage = new ClusterLeverage(block);
            return (leverage, leverage.InverseRoot(block.Project(fit.Residuals))[..fit.Width]);
        });
        ClusterLeverage[] leverages = [.. parts.Select(part => part.Leverage)];
        return new Sandwich(Sandwich.MeatOf(Vectors.Transpose([.. parts.Select(part => part.Score)]), 1), clusters.ClusterCount - 1)
        {
            Allows = AllowedDependence.Within(clusters),
            DegreesFor = contrasts => Degrees(leverages, basis.Width, contrasts),
            IsBlindTo = whitened => leverages.Any(leverage => leverage.AloneIdentifies(whitened)),
        };
    }

    /// <summary>
    /// The η of the Wishart distribution with the same mean and total variance as the estimated covariance of q contrasts:
    /// Satterthwaite's degrees of freedom for one, and the approximate Hotelling test's for several.
    /// </summary>
    private static double Degrees(ClusterLeverage[] leverages, int width, double[][] contrasts)
    {
        int q = contrasts.Length;
        Pattern[] raw = [.. contrasts.Select(contrast => new Pattern(leverages, width, contrast))];
        double[][] mean = [.. raw.Select(s => raw.Select(t => s.Diagonal(t).Sum()).ToArray())];
        if (Triangular.Cholesky(mean, s => 1e-12 * Vectors.Dot(contrasts[s], contrasts[s])) < q)
            return q;

        // Standardise the contrasts so that the covariance's mean is the identity.
        double[][] standard = Vectors.Transpose([.. Vectors.Transpose(contrasts).Select(entry => Triangular.SolveTransposed(mean, entry))]);
        Pattern[] patterns = q == 1 ? raw : [.. standard.Select(contrast => new Pattern(leverages, width, contrast))];
        double total =
            q == 1
                ? 2 * Inner(raw[0], raw[0], raw[0], raw[0]) / Math.Pow(mean[0][0], 4)
                : patterns.Sum(s => patterns.Sum(t => Inner(s, t, t, s) + Inner(s, s, t, t)));
        return q * (q + 1) / total;
    }

    /// <summary>Σ_gh Ω^{ab}_gh Ω^{cd}_gh, where Ω^{ab} = diag(p_a·p_b) − T_a T_b′ is the covariance of the adjusted cluster scores.</summary>
    private static double Inner(Pattern a, Pattern b, Pattern c, Pattern d)
    {
        // The off-diagonal part is that of the products T T′, summed over whichever of clusters and columns are fewer.
        double products =
            a.Rows.Length <= a.Columns.Length
                ? a.Rows.Select((row, g) => Vectors.Dot(Vectors.Multiply(b.Rows, row), Vectors.Multiply(d.Rows, c.Rows[g]))).Sum()
                : a
                    .Columns.Select(
                        (column, j) => Vectors.Dot(Vectors.Multiply(c.Columns, column), Vectors.Multiply(d.Columns, b.Columns[j]))
                    )
                    .Sum();
        return products - Vectors.Dot(a.Overlap(b), c.Overlap(d)) + Vectors.Dot(a.Diagonal(b), c.Diagonal(d));
    }

    /// <summary>For one contrast and each cluster: p_g = U_g · adjusted, the weights on its residuals, and T's row U_g′p_g.</summary>
    private sealed class Pattern
    {
        private readonly double[][] adjusted,
            local;

        public Pattern(ClusterLeverage[] leverages, int width, double[] contrast)
        {
            Work.CheckCancelled();
            adjusted = [.. leverages.Select(leverage => leverage.InverseRoot(contrast))];
            local = [.. leverages.Select((leverage, g) => leverage.Gram(adjusted[g]))];
            Rows = [.. leverages.Select((leverage, g) => HatBlock.Spread(local[g], leverage.Columns, width))];
            Columns = Vectors.Transpose(Rows);
        }

        public double[][] Rows { get; }

        public double[][] Columns { get; }

        public double[] Overlap(Pattern other) => [.. local.Select((row, g) => Vectors.Dot(row, other.local[g]))];

        public double[] Diagonal(Pattern other) =>
            [.. local.Select((row, g) => Vectors.Dot(row, other.adjusted[g]) - Vectors.Dot(row, other.local[g]))];
    }
}
