using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Each cluster's contribution d_g to the p moments, whose variance is Σ d_g d_g′. It is linear in the coefficients:
/// d_g(β) = d_g(β̂) − D_g(β − β̂), so p × (p + 1) numbers for each cluster serve every test.
/// </summary>
/// <param name="AtEstimate">d_g(β̂), indexed by moment and cluster.</param>
/// <param name="Slopes">D_g, indexed by regressor, moment and cluster.</param>
internal sealed record ClusterTerms(double[][] AtEstimate, double[][][] Slopes)
{
    private int ClusterCount => AtEstimate[0].Length;

    /// <summary>Each cluster's h′d_g(β̂), for weights h on the moments.</summary>
    public double[] Level(double[] weights) => Vectors.Combine(AtEstimate, weights, ClusterCount);

    /// <summary>Each cluster's h′D_g k, for a direction k in the coefficients.</summary>
    public double[] Slope(double[] weights, double[] direction) =>
        Vectors.Combine(Array.ConvertAll(Slopes, slope => Vectors.Combine(slope, weights, ClusterCount)), direction, ClusterCount);
}
