using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Dependence;

/// <summary>The fitted covariance Σ = diag(σ) K diag(σ) within one cluster, up to a constant, and the GLS estimator that it gives.</summary>
/// <param name="correlation">K.</param>
/// <param name="scale">σ.</param>
internal sealed class ClusterCovariance(ICorrelationBlock correlation, double[] scale)
{
    // A step that adds less than this share to the precision moves the estimate by under 1e-7 of its standard error.
    private const double LeastGain = 1e-14;

    // Only a model with dozens of controls or levels in a cluster can need more, and what is then left to gain is slight.
    private const int MostSteps = 30;

    /// <summary>
    /// The row weights a of the GLS estimate a′y of a regressor x: those with the least variance a′Σa among all that have a′x = 1
    /// and are orthogonal to the controls and effects. With M the residual maker of those, a is proportional to the solution of
    /// MΣM a = Mx. Conjugate gradients find it, preconditioned by MΣ⁻¹M, in at most one step more than there are controls and
    /// levels. Every step's a is unbiased, so stopping early would cost precision only.
    /// </summary>
    /// <param name="partial">The least-squares regression of x on the controls and effects, which gives M and Mx.</param>
    public double[] GlsWeights(LinearModel partial)
    {
        double[] regressor = partial.Scores.Residuals,
            residual = [.. regressor],
            weights = new double[regressor.Length];
        var earlier = new List<(double[] Direction, double[] Image, double Variance)>();
        for (double precision = 0; earlier.Count < MostSteps; )
        {
            // Conjugating against every earlier direction, not the last alone, keeps rounding from steering the search.
            double[] direction = partial.Annihilate(Solve(residual));
            foreach ((double[] known, double[] knownImage, double knownVariance) in earlier)
                Vectors.AddScaled(direction, -Vectors.Dot(knownImage, direction) / knownVariance, known);

            double[] image = partial.Annihilate(Times(direction));
            (double variance, double descent) = (Vectors.Dot(direction, image), Vectors.Dot(direction, residual));
            double gain = descent * descent / variance;
            if (!(variance > 0 && gain > LeastGain * precision))
                break;

            Vectors.AddScaled(weights, descent / variance, direction);
            Vectors.AddScaled(residual, -descent / variance, image);
            earlier.Add((direction, image, variance));
            precision += gain;

            // The directions span all that the controls leave, so another would be rounding alone.
            if (earlier.Count == partial.Count - partial.Rank)
                break;
        }

        weights = partial.Annihilate(weights);
        return Vectors.Scaled(weights, 1 / Vectors.Dot(weights, regressor));
    }

    private double[] Times(double[] values) => Vectors.Times(correlation.Times(Vectors.Times(values, scale)), scale);

    private double[] Solve(double[] values) => Vectors.Over(correlation.Solve(Vectors.Over(values, scale)), scale);
}
