using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// One cluster's CR2 scores for q contrasts C, under the working model. Their covariance with another cluster's is −T_g T_h′, where
/// T = C′(I − B)^(−1/2)B has q rows and a column for each of the model's. It is held as a product A′V, which has only a few rows in
/// each factor if the cluster has few: with B = Σ λ v v′, A has the rows v′C and V the rows λ v′ / √(1 − λ). Otherwise A = I and V = T.
/// </summary>
internal sealed class AdjustedScores
{
    private readonly int count;

    // The rows of A, null for the identity, and those of V.
    private readonly double[][]? mix;
    private readonly double[][] rows;

    /// <param name="leverage">The cluster's B.</param>
    /// <param name="contrasts">The columns of C.</param>
    /// <param name="width">The number of the model's columns.</param>
    public AdjustedScores(ClusterLeverage leverage, double[][] contrasts, int width)
    {
        count = contrasts.Length;
        (mix, double[][] local, double[][] covariance) = Factor(leverage, contrasts);
        rows = Array.ConvertAll(local, row => HatBlock.Spread(row, leverage.Columns, width));
        OwnVariation = Variation(covariance);
    }

    /// <summary>The <see cref="Variation"/> of the scores' covariance with themselves.</summary>
    public double OwnVariation { get; }

    /// <summary>That q × q covariance: C′BC, less the directions of leverage 1.</summary>
    public static double[][] Covariance(ClusterLeverage leverage, double[][] contrasts) => Factor(leverage, contrasts).Covariance;

    /// <summary>Writes T, row after row.</summary>
    public void Write(Span<double> target)
    {
        int width = target.Length / count;
        foreach ((int s, double[] row) in (mix is null ? rows : Mixed(mix, rows, count, width)).Index())
            row.CopyTo(target[(s * width)..]);
    }

    /// <summary>
    /// The sum of the <see cref="Variation"/> of T_g T_h′ over some clusters h. That block is A_g′(V_g V_h′)A_h, and turning a product
    /// round keeps its traces, so the small matrix (V_g V_h′)(A_h A_g′) stands for it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double VariationWith(ReadOnlySpan<AdjustedScores> others)
    {
        double[][] Scratch() => Array.ConvertAll(rows, _ => new double[count]);
        (double[][] ofRows, double[][] ofMixes, double[][] block) = (Scratch(), Scratch(), Scratch());
        double sum = 0;
        foreach (AdjustedScores other in others)
        {
            int rank = other.rows.Length;
            for (int b = 0; b < rank; b++)
            {
                for (int a = 0; a < rows.Length; a++)
                    ofRows[a][b] = Vectors.Dot(rows[a], other.rows[b]);
            }

            if (mix is null && other.mix is null)
            {
                sum += Variation(ofRows);
                continue;
            }

            for (int b = 0; b < rank; b++)
            {
                for (int a = 0; a < rows.Length; a++)
                {
                    ofMixes[a][b] =
                        mix is null ? other.mix![b][a]
                        : other.mix is null ? mix[a][b]
                        : Vectors.Dot(mix[a], other.mix[b]);
                }
            }

            for (int a = 0; a < rows.Length; a++)
            {
                for (int b = 0; b < rows.Length; b++)
                    block[a][b] = Vectors.Dot(ofRows[a].AsSpan(0, rank), ofMixes[b]);
            }

            sum += Variation(block);
        }

        return sum;
    }

    /// <summary>A; V in the cluster's own columns; and the covariance.</summary>
    private static (double[][]? Mix, double[][] Rows, double[][] Covariance) Factor(ClusterLeverage leverage, double[][] contrasts)
    {
        int q = contrasts.Length;
        if (leverage.Rank < q && leverage.Partial is var (values, directions))
        {
            // The covariance is Σ λ aa′, over the rows a of A.
            double[][] mix = Array.ConvertAll(directions, direction => Vectors.Multiply(contrasts, direction));
            double[][] scaled = [.. directions.Zip(values, (direction, value) => Vectors.Scaled(direction, value / Math.Sqrt(1 - value)))];
            return (mix, scaled, Mixed(mix, [.. mix.Zip(values, Vectors.Scaled)], q, q));
        }

        // With P = C′(I − B)^(−1/2), T is PB and the covariance is (P − T)T′.
        double[][] adjusted = Array.ConvertAll(contrasts, leverage.InverseRoot),
            rows = Array.ConvertAll(adjusted, leverage.Gram),
            covariance = new double[q][];
        for (int s = 0; s < q; s++)
        {
            Vectors.AddScaled(adjusted[s], -1, rows[s]);
            covariance[s] = Vectors.Multiply(rows, adjusted[s]);
        }

        return (null, rows, covariance);
    }

    /// <summary>tr(M)² + tr(M²): what a block M of the scores' covariance adds to the total variance of their products.</summary>
    private static double Variation(double[][] block)
    {
        double trace = 0,
            ofSquare = 0;
        for (int s = 0; s < block.Length; s++)
        {
            trace += block[s][s];
            for (int t = 0; t < block.Length; t++)
                ofSquare += block[s][t] * block[t][s];
        }

        return trace * trace + ofSquare;
    }

    /// <summary>A′ times a matrix, which has q rows of the given length.</summary>
    private static double[][] Mixed(double[][] mix, double[][] matrix, int q, int length)
    {
        var product = new double[q][];
        for (int s = 0; s < q; s++)
        {
            product[s] = new double[length];
            for (int j = 0; j < matrix.Length; j++)
                Vectors.AddScaled(product[s], mix[j][s], matrix[j]);
        }

        return product;
    }
}
