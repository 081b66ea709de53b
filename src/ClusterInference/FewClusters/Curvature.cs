using ClusterInference.Numerics;

namespace ClusterInference.FewClusters;

/// <summary>
/// The bias of a curved model's estimates in small clusters. A cluster's refit b_g differs from the refit l_g of the model's
/// linearisation there by a term in the square of the cluster's error, which does not average out over the clusters.
/// </summary>
/// <param name="Bias">Σ (b_g − l_g) / (G − 1). The linearisation is taken at the full-sample estimate, hence a variance's divisor.</param>
/// <param name="Corrected">What IM and CRS test: G values whose mean is that of b less the bias.</param>
internal sealed record Curvature(double Bias, double[] Corrected)
{
    /// <param name="refits">b.</param>
    /// <param name="linearized">l; NaN where there is none.</param>
    public static Curvature Of(double[] refits, double[] linearized)
    {
        linearized = [.. linearized.Select((estimate, g) => double.IsNaN(estimate) ? refits[g] : estimate)];
        double bias = Vectors.Difference(refits, linearized).Sum() / (refits.Length - 1);

        // The corrected mean is as noisy as that of l, which is the noisier where clusters differ greatly in level. The test must
        // then see l's spread, or the correction would add noise that no standard error shows.
        double[] deviations = ((double[][])[Deviations(refits), Deviations(linearized)]).MaxBy(values => Vectors.Norm(values))!;
        double mean = refits.Average() - bias;
        return new Curvature(bias, Array.ConvertAll(deviations, deviation => mean + deviation));
    }

    private static double[] Deviations(double[] values)
    {
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
