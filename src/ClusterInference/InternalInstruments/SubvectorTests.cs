using ClusterInference.Hypotheses;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Anderson–Rubin statistics for some of the coefficients, with the others estimated under the null. For c′β = b, the other moments
/// are solved at β(b) = β̂ + (b − c′β̂) J⁻¹c / κ, with κ = c′J⁻¹c. What is left is h′S = c′β̂ − b, with h = J⁻ᵀc, and its variance is
/// Σ (h′d_g(β(b)))². When c picks one coefficient, that is partitioning J; any other c is a reparametrisation.
/// </summary>
/// <param name="fit">β̂ and J⁻¹.</param>
/// <param name="terms">The clusters' contributions.</param>
/// <param name="isNoise">Whether contributions, beside the length of their instrument Hh, are only what rounding leaves.</param>
internal sealed class SubvectorTests(InstrumentedFit fit, ClusterTerms terms, Func<double[], double, bool> isNoise)
{
    // A restriction follows from the earlier ones when less than this share of its squared length, or variance, is its own.
    private const double RankTolerance = 1e-11;

    private readonly double[][] inverse = fit.Inverse,
        instrumentProducts = Vectors.Gram(fit.Instruments);
    private readonly double[] estimates = fit.Estimates;

    /// <summary>Each cluster's contribution to the estimate of c′β. Their length is its standard error.</summary>
    public double[] Contributions(double[] contrast)
    {
        double[] weights = MomentWeights(contrast),
            contributions = terms.Level(weights);
        double length = Math.Sqrt(Math.Abs(Vectors.Dot(weights, Vectors.Multiply(instrumentProducts, weights))));
        return isNoise(contributions, length) ? new double[contributions.Length] : contributions;
    }

    /// <summary>The statistic for c′β as a function of its null value. It is multiplied through by κ, which may be near zero.</summary>
    public LinearRatio Ratio(double[] contrast)
    {
        double[] direction = Direction(contrast);
        double kappa = Vectors.Dot(contrast, direction);
        return new LinearRatio(
            Vectors.Dot(contrast, estimates),
            kappa,
            Vectors.Scaled(Contributions(contrast), kappa),
            terms.Slope(MomentWeights(contrast), direction)
        );
    }

    /// <summary>
    /// The first-stage F of one coefficient when c′β is held fixed. The inverse of J within that restriction is
    /// J⁻¹ − J⁻¹cc′J⁻¹/κ, whose row and column for the coefficient take the places of h and J⁻¹c.
    /// </summary>
    public double StrengthGiven(double[] contrast, int coefficient)
    {
        double[] unit = Vectors.Unit(contrast.Length, coefficient),
            heldWeights = MomentWeights(contrast),
            heldDirection = Direction(contrast);
        double kappa = Vectors.Dot(contrast, heldDirection);
        double[] weights = Vectors.Combine([MomentWeights(unit), heldWeights], [1, -heldDirection[coefficient] / kappa], unit.Length),
            direction = Vectors.Combine([Direction(unit), heldDirection], [1, -heldWeights[coefficient] / kappa], unit.Length);
        return Math.Pow(direction[coefficient] / Vectors.Norm(terms.Slope(weights, direction)), 2);
    }

    /// <summary>
    /// The chi-squared statistic for Cβ = b, with a row of C for each restriction: (Cβ̂ − b)′V⁻¹(Cβ̂ − b), where V is the variance of
    /// CJ⁻¹S at β̂ − J⁻¹C′(CJ⁻¹C′)⁻¹(Cβ̂ − b). With every coefficient restricted it is S′(Σ d_g d_g′)⁻¹S. Null when V is singular.
    /// </summary>
    public double? Joint(double[][] contrasts, double[] values)
    {
        int count = contrasts.Length;
        double[] gaps = [.. contrasts.Select((contrast, s) => Vectors.Dot(contrast, estimates) - values[s])],
            errors = [.. contrasts.Select(contrast => Vectors.Norm(Contributions(contrast)))];
        if (errors.Contains(0))
            return null;

        // In standard errors, so that the small system is free of the regressors' units.
        contrasts = [.. contrasts.Select((contrast, s) => Vectors.Scaled(contrast, 1 / errors[s]))];
        gaps = [.. gaps.Select((gap, s) => gap / errors[s])];
        double[][] directions = Array.ConvertAll(contrasts, Direction),
            system = [.. directions.Select(direction => Vectors.Multiply(contrasts, direction)), [.. gaps]];
        if (Triangular.Reduce(system, new double[count]).Length < count)
            return null;
        double[] retreat = Vectors.Combine(directions, Triangular.Solve(system[..count], system[count]), estimates.Length);
        double[] AtNull(double[] weights)
        {
            double[] level = terms.Level(weights);
            Vectors.AddScaled(level, 1, terms.Slope(weights, retreat));
            return level;
        }

        double[][] contributions = [.. contrasts.Select(contrast => AtNull(MomentWeights(contrast)))],
            variance = Vectors.Gram(contributions);
        if (Triangular.Cholesky(variance, s => RankTolerance * Vectors.Dot(contributions[s], contributions[s])) < count)
            return null;
        double[] standardized = Triangular.SolveTransposed(variance, gaps);
        return Vectors.Dot(standardized, standardized);
    }

    /// <summary>h = J⁻ᵀc.</summary>
    private double[] MomentWeights(double[] contrast) => Vectors.Combine(inverse, contrast, contrast.Length);

    /// <summary>J⁻¹c.</summary>
    private double[] Direction(double[] contrast) => Vectors.Multiply(inverse, contrast);
}
