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
    public static FStatistic? TryCompute(Solution solution, Sandwich sandwich, double[][] contrasts, double[] values)
    {
        int count = contrasts.Length;
        double[][] whitened = Array.ConvertAll(contrasts, solution.Whiten),
            covariance = [.. whitened.Select(contrast => Vectors.Multiply(whitened, Vectors.Multiply(sandwich.Meat, contrast)))];
        double degrees = sandwich.DegreesFor is { } wishart ? wishart(whitened) - count + 1 : sandwich.Degrees;
        double Floor(int s) => sandwich.Variance(whitened[s], solution) is > 0 and var own ? RankTolerance * own : double.PositiveInfinity;
        if (Triangular.Cholesky(covariance, Floor) < count || !(degrees > 0))
            return null;

        double[] gaps = [.. contrasts.Select((contrast, s) => Vectors.Dot(contrast, solution.Coefficients) - values[s])],
            standardized = Triangular.SolveTransposed(covariance, gaps);
        double hotelling = sandwich.DegreesFor is null ? 1 : degrees / (degrees + count - 1);
        return new(Vectors.Dot(standardized, standardized) / count * hotelling, degrees);
    }
}
