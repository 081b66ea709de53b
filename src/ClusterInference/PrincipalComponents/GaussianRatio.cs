using ClusterInference.Numerics;
using MathNet.Numerics.Integration;

namespace ClusterInference.PrincipalComponents;

/// <summary>
/// The exact tail of t = Z₀ / √(mean of Z₁², …, Z_q²) for a normal Z with any covariance. |t| exceeds v when a quadratic form in Z is
/// positive. That form has one positive eigenvalue; with η_j minus the others over it, Craig's formula for the normal tail gives
/// P = (2/π) ∫ Π (1 + η_j / sin²φ)^(−1/2) dφ over (0, π/2).
/// </summary>
internal sealed class GaussianRatio
{
    // A term with less than this share of its variance left by the earlier ones follows from them.
    private const double Dependent = 1e-13;

    // Beyond this the form's positive eigenvalue is lost in the rounding of the others, so the tail is taken here, which overstates it.
    private const double LargestValue = 1e6;

    // With φ = (π/2)u² the nodes crowd near zero, where the integrand is steep for small v.
    private static readonly GaussLegendreRule Rule = new(0, 1, 64);
    private static readonly double[] SquaredSines = Array.ConvertAll(Rule.Abscissas, u => Math.Pow(Math.Sin(Math.PI / 2 * u * u), 2));
    private static readonly double[] Weights = [.. Rule.Abscissas.Zip(Rule.Weights, (u, weight) => 2 * u * weight)];

    // With the terms first and Z = Le for standard normal e: the numerator's row of L, and the mean of the terms' squares as a matrix in e.
    private readonly double[] numerator;
    private readonly double[][] meanSquare;

    public GaussianRatio(double[][] covariance)
    {
        int count = covariance.Length - 1;
        int[] order = [.. Enumerable.Range(1, count), 0];
        double[][] factor = [.. order.Select(a => Vectors.Gather(covariance[a], order))];
        Triangular.Cholesky(factor, at => Dependent * covariance[order[at]][order[at]]);
        numerator = factor[^1];
        meanSquare = [.. Vectors.Gram(Vectors.Transpose(factor[..count])).Select(row => Vectors.Scaled(row, 1.0 / count))];
    }

    /// <summary>P(|t| > v).</summary>
    public double Tail(double value)
    {
        if (value == 0)
            return 1;
        double square = Math.Pow(Math.Min(value, LargestValue), 2);
        double[][] form = [.. meanSquare.Select((row, a) => Vectors.Combine([numerator, row], [numerator[a], -square], row.Length))];
        double[] eigenvalues = [.. Spectrum.Of(form).Values.OrderDescending()];
        if (!(eigenvalues[0] > 0))
            return 0;

        double[] ratios = [.. eigenvalues.Skip(1).Select(eigenvalue => Math.Max(0, -eigenvalue / eigenvalues[0]))];
        double tail = 0;
        for (int node = 0; node < Weights.Length; node++)
        {
            double product = 1;
            foreach (double ratio in ratios)
                product *= 1 + ratio / SquaredSines[node];
            tail += Weights[node] / Math.Sqrt(product);
        }

        return Math.Min(1, tail);
    }
}
