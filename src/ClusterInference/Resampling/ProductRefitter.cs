using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Resampling;

/// <summary>
/// Refits OLS or 2SLS from the clusters' cross products alone, so that a draw's cost does not depend on the rows. With the sums
/// A = U′U, C = U′X and b = U′û over the clusters drawn, the first stage is Π = A⁻¹C and θ* − θ̂ = (Π′C)⁻¹Π′b. For OLS, X is U.
/// </summary>
internal sealed class ProductRefitter : IPairsRefitter
{
    // In the full sample A is the identity, so a pivot below this is a direction that the draw left out.
    private const double Singular = 1e-9;

    // The draw identifies the contrast when its normal equations reproduce it to this share.
    private const double Reproduced = 1e-6;

    private readonly ClusterProducts products;

    // One row per entry of the cross products, running over the clusters in the order of the draws.
    private readonly double[][] entries;

    // The contrast's weight on each regressor of the cross products; zero on the effects.
    private readonly double[] contrast;

    public ProductRefitter(ClusterProducts products, double[] direction, int[] order)
    {
        this.products = products with { ByCluster = [] };
        entries = Vectors.Transpose(Vectors.Gather(products.ByCluster, order));
        contrast = [.. direction, .. new double[products.Regressors.Length - direction.Length]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Change, double Error)? Refit(double[] copies)
    {
        Work.CheckCancelled();
        double[][] totals = [.. Vectors.Multiply(entries, copies).Chunk(products.Width)];
        double[][] ofRegressors = Vectors.Gather(totals, products.Regressors);
        double[][] basisFactor = Factor(totals[..products.Width]);

        double[][]? stage = products.IsInstrumented
            ? [.. ofRegressors.Select(column => Triangular.SolveNormal(basisFactor, column))]
            : null;
        double[][] normal = stage is null ? ofRegressors : [.. stage.Select(column => Vectors.Multiply(ofRegressors, column))];
        double[][] normalFactor = stage is null ? basisFactor : Factor(normal);

        double[] weights = Triangular.SolveNormal(normalFactor, contrast);
        double[] missed = Vectors.Multiply(normal, weights);
        Vectors.AddScaled(missed, -1, contrast);
        if (Vectors.Norm(missed) > Reproduced * Vectors.Norm(contrast))
            return null;

        double[] change = Triangular.SolveNormal(normalFactor, stage is null ? totals[^1] : Vectors.Multiply(stage, totals[^1]));
        double[] scores = ClusterScores(stage is null ? weights : Vectors.Combine(stage, weights, products.Width), change);
        return (Vectors.Dot(contrast, change), Math.Sqrt(Vectors.Dot(Vectors.Times(scores, copies), scores)));
    }

    private static double[][] Factor(double[][] matrix)
    {
        double[][] factor = Array.ConvertAll(matrix, row => row.ToArray());
        Triangular.Cholesky(factor, _ => Singular);
        return factor;
    }

    /// <summary>Each cluster's w′U_g′(û_g − X_g · change), where Uw is the contrast's influence in the draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ClusterScores(double[] influence, double[] change)
    {
        var scores = new double[entries[0].Length];
        int width = products.Width;
        void Add(int column, double slope)
        {
            for (int i = 0; i < width; i++)
                Vectors.AddScaled(scores, slope * influence[i], entries[column * width + i]);
        }

        for (int j = 0; j < change.Length; j++)
            Add(products.Regressors[j], -change[j]);
        Add(entries.Length / width - 1, 1);
        return scores;
    }
}
