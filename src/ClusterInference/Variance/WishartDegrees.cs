using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Variance;

/// <summary>
/// The η of the Wishart distribution with the same mean and total variance as the CR2 covariance of q contrasts: Satterthwaite's
/// degrees of freedom for one, and the approximate Hotelling test's for several. Standardise the contrasts so that the covariance's
/// mean is the identity, and let Ω_gh be the q × q covariance of two clusters' <see cref="AdjustedScores"/>. Then
/// η = q(q + 1) / Σ_gh [tr(Ω_gh)² + tr(Ω_gh²)].
/// </summary>
/// <param name="leverages">Each cluster's leverage.</param>
/// <param name="width">The number of columns that the model projects on.</param>
internal sealed class WishartDegrees(ClusterLeverage[] leverages, int width)
{
    // The most multiplications for a joint test: some ten seconds of one core.
    private const double MostWork = 5e10;

    // The sum by columns holds a square matrix of this order: 200 MB with its copy.
    private const int MostOrder = 4_096;

    // Sums of small matrices are cut into this many parts, whatever the number of threads.
    private const int Parts = 8,
        MostOrderInParts = 512;

    // A contrast whose estimated variance has a mean below this share of its true one rests on clusters of leverage 1 alone.
    private const double LeastMean = 1e-12;

    public double Of(double[][] contrasts)
    {
        int q = contrasts.Length;
        bool byColumns = IsCheaperByColumns(q);
        double[][] mean = Mean(contrasts);
        if (Triangular.Cholesky(mean, s => LeastMean * Vectors.Dot(contrasts[s], contrasts[s])) < q)
            return q;

        double[][] standard = Vectors.Transpose([.. Vectors.Transpose(contrasts).Select(entry => Triangular.SolveTransposed(mean, entry))]);
        return q * (q + 1.0) / (byColumns ? SumByColumns(standard) : SumByPairs(standard));
    }

    private static void Add(double[][] sum, double[][] term)
    {
        for (int s = 0; s < sum.Length; s++)
            Vectors.AddScaled(sum[s], 1, term[s]);
    }

    private static double[][] Total(double[][][] parts)
    {
        foreach (double[][] part in parts.Skip(1))
            Add(parts[0], part);
        return parts[0];
    }

    /// <summary>Counts the multiplications of both sums, and refuses a joint test for which even the cheaper has too many.</summary>
    private bool IsCheaperByColumns(int q)
    {
        double order = (double)q * width,
            rows = leverages.Sum(leverage => (double)Math.Min(q, leverage.Rank));
        double byPairs = rows * rows * (width + q) / 2,
            byColumns = q == 1 || order <= MostOrder ? leverages.Length * order * order / 2 : double.PositiveInfinity;
        if (q > 1 && Math.Min(byPairs, byColumns) > MostWork)
            throw Guard.Invalid(
                $"The CR2 degrees of freedom for a joint test of {q:N0} restrictions, with {leverages.Length:N0} clusters and {width:N0} regressors and absorbed levels that cross them, would take {Math.Min(byPairs, byColumns):0.0e0} multiplications; the limit is {MostWork:0e0}. Use CR1 or CR3 for this test."
            );
        return byColumns < byPairs;
    }

    private T[] InParts<T>(long order, Func<int, int, T> sum) =>
        Work.MapRanges(leverages.Length, leverages.Length / (order <= MostOrderInParts ? Parts : 1) + 1, sum);

    /// <summary>Σ_g Ω_gg.</summary>
    private double[][] Mean(double[][] contrasts) => Total(InParts(contrasts.Length, (start, end) =>
            {
                double[][] sum = Array.ConvertAll(contrasts, _ => new double[contrasts.Length]);
                foreach (ClusterLeverage leverage in leverages.AsSpan(start..end))
                {
                    Work.CheckCancelled();
                    Add(sum, AdjustedScores.Covariance(leverage, contrasts));
                }

                return sum;
            }));

    /// <summary>The sum as it is written, with each pair of clusters taken once and doubled.</summary>
    private double SumByPairs(double[][] contrasts)
    {
        var scores = new AdjustedScores[leverages.Length];
        var terms = new double[leverages.Length];
        Work.ForBatched(scores.Length, g => scores[g] = new AdjustedScores(leverages[g], contrasts, width));
        Work.ForBatched(scores.Length, g => terms[g] = scores[g].OwnVariation + 2 * scores[g].VariationWith(scores.AsSpan(0, g)));
        return terms.Sum();
    }

    /// <summary>
    /// The same for many clusters. With K = Σ_g vec(T_g) vec(T_g)′, one pass gives the sum over all pairs as if every block were
    /// T_g T_h′. Each cluster's term with itself is then swapped for its true one.
    /// </summary>
    private double SumByColumns(double[][] contrasts)
    {
        int order = contrasts.Length * width;
        (double[][] Products, double Swap)[] parts = InParts(order, (start, end) =>
        {
            double swap = 0;
            double[][] products = RowBlock.Gram(end - start, order, (at, row) =>
            {
                var scores = new AdjustedScores(leverages[start + at], contrasts, width);
                scores.Write(row);
                swap += scores.OwnVariation - scores.VariationWith([scores]);
            });
            return (products, swap);
        });
        return OverAllPairs(Total([.. parts.Select(part => part.Products)]), contrasts.Length) + parts.Sum(part => part.Swap);
    }

    /// <summary>Σ K_(sj,tk) (K_(sj,tk) + K_(tj,sk)), over the contrasts s, t and the columns j, k, from the lower triangle of K.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OverAllPairs(double[][] lower, int q)
    {
        double At(int a, int b) => a >= b ? lower[a][b] : lower[b][a];
        double sum = 0;
        for (int a = 0; a < lower.Length; a++)
        {
            (int s, int j) = Math.DivRem(a, width);
            for (int t = 0; t < q; t++)
            {
                for (int k = 0; k < width; k++)
                    sum += At(a, t * width + k) * (At(a, t * width + k) + At(t * width + j, s * width + k));
            }
        }

        return sum;
    }
}
