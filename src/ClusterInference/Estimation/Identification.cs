using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// Which contrasts a refit identifies. Each regressor that it dropped equals some mix of those that it kept, which gives a vector v
/// with Xv = 0; a contrast r is identified when r′v = 0 for all of them. It holds nothing of the rows.
/// </summary>
/// <param name="NullVectors">Each dropped regressor's v, over the full model's coefficients.</param>
internal sealed record Identification(double[][] NullVectors)
{
    // The mixes come from a triangular solve, so terms that cancel exactly leave up to this share of their size.
    private const double Cancelled = 1e-6;

    public bool Misses(Target target) => NullVectors.Any(vector => Touches(target.Contrast, vector));

    private static bool Touches(double[] contrast, double[] vector) =>
        Math.Abs(Vectors.Dot(contrast, vector)) > Cancelled * Vectors.Times(contrast, vector).Sum(Math.Abs);
}
