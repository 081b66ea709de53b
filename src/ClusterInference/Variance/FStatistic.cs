using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// The Wald F for q restrictions Cθ = c: (Cθ̂ − c)′(CVC′)⁻¹(Cθ̂ − c) / q. Under CR2 it is Pustejovsky and Tipton's approximate
/// Hotelling statistic, which for η Wishart degrees of freedom is that times (η − q + 1)/η, on η − q + 1 degrees.
/// </summary>
/// <param name="Value">The statistic.</param>
/// <param name="Degrees">The denominator's degrees of freedom.</param>
internal sealed record FStatistic(double Value, double Degrees)
{
    // A restriction with less than this share of its variance left by the earlier ones makes the covariance singular.
    private const double RankTolerance = 1e-11;

    /// <summary>Null when the restrictions' covariance is singular.</summary>
    public static FStatistic? TryCompute(CovarianceEstimate estimate, Target[] restrictions, double[] values)
    {
        int count = restrictions.Length;
        double[][] directions = Array.ConvertAll(restrictions, restriction => restriction.Direction);
        double[][] covariance = [.. directions.Select(row => Vectors.Multiply(directions, Vectors.Multiply(estimate.Meat, row)))];

        double Floor(int s) => estimate.Variance(restrictions[s]) is > 0 and var own ? RankTolerance * own : double.PositiveInfinity;
        if (Triangular.Cholesky(covariance, Floor) < count)
            return null;
        double degrees = estimate.DegreesFor is { } wishart ? wishart(directions) - count + 1 : estimate.Degrees;
        if (!(degrees > 0))
            return null;

        double[] gaps = [.. restrictions.Select((restriction, s) => restriction.Estimate - values[s])];
        double[] standardized = Triangular.SolveTransposed(covariance, gaps);
        double hotelling = estimate.DegreesFor is null ? 1 : degrees / (degrees + count - 1);
        return new(Vectors.Dot(standardized, standardized) / count * hotelling, degrees);
    }
}
