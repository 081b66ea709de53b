using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Variance;

/// <summary>
/// CR2 (Bell and McCaffrey, 2002; Pustejovsky and Tipton, 2018): each cluster's residuals times (I − H_gg)^(−1/2). Nothing of a
/// cluster's size squared is formed. The working model is independent errors of equal variance after weighting.
/// </summary>
internal static class BellMcCaffrey
{
    private const long MostCells = 200_000_000;

    // A contrast whose estimated variance has a mean below this share of its true one rests on clusters of leverage 1 alone.
    private const double LeastMean = 1e-12;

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
            DegreesFor = contrasts => Degrees(leverages, basis.Width, contrasts),
            IsBlindTo = target => leverages.Any(leverage => leverage.AloneIdentifies(target)),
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
        if (Triangular.Cholesky(mean, s => LeastMean * Vectors.Dot(contrasts[s], contrasts[s])) < q)
            return q;

        if (raw is [var only])
            return Math.Pow(mean[0][0], 4) / Inner(only, only, only, only);

        // Standardise the contrasts so that the covariance's mean is the identity. Then η = q(q + 1) / Σ_st var(V_st).
        double[][] standard = Vectors.Transpose([.. Vectors.Transpose(contrasts).Select(entry => Triangular.SolveTransposed(mean, entry))]);
        Pattern[] patterns = [.. standard.Select(contrast => new Pattern(leverages, width, contrast))];
        return q * (q + 1) / patterns.Sum(s => patterns.Sum(t => Inner(s, t, t, s) + Inner(s, s, t, t)));
    }

    /// <summary>Σ_gh Ω^{ab}_gh Ω^{cd}_gh, where Ω^{ab} = diag(p_a·p_b) − T_a T_b′ is the covariance of the adjusted cluster scores.</summary>
    private static double Inner(Pattern a, Pattern b, Pattern c, Pattern d)
    {
        // The off-diagonal part is that of the products T T′, summed over whichever of clusters and columns are fewer.
        double ForCluster(int g) => Vectors.Dot(Vectors.Multiply(b.Rows, a.Rows[g]), Vectors.Multiply(d.Rows, c.Rows[g]));
        double ForColumn(int j) => Vectors.Dot(Vectors.Multiply(c.Columns, a.Columns[j]), Vectors.Multiply(d.Columns, b.Columns[j]));
        double products =
            a.Rows.Length <= a.Columns.Length
                ? Enumerable.Range(0, a.Rows.Length).Sum(ForCluster)
                : Enumerable.Range(0, a.Columns.Length).Sum(ForColumn);

        // The diagonal of those products is then swapped for Ω's own.
        return products - Vectors.Dot(a.Overlap(b), c.Overlap(d)) + Vectors.Dot(a.Diagonal(b), c.Diagonal(d));
    }

    /// <summary>For one contrast and each cluster: p_g = U_g · adjusted, the weights on its residuals, and T's row U_g′p_g.</summary>
    private sealed class Pattern
    {
        private readonly double[][] adjusted,
            local;

        public Pattern(ClusterLeverage[] leverages, int width, double[] contrast)
        {
            (adjusted, local) = (new double[leverages.Length][], new double[leverages.Length][]);
            Work.ForBatched(leverages.Length, g => local[g] = leverages[g].Gram(adjusted[g] = leverages[g].InverseRoot(contrast)));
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
