using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// An estimated covariance of the coefficients, as the meat of its sandwich in the bread's basis. There the bread is the identity,
/// so a contrast with the direction ρ has the variance ρ′Mρ.
/// </summary>
/// <param name="Meat">M, k × k.</param>
/// <param name="Degrees">The degrees of freedom of its tests; infinite for the normal.</param>
internal sealed record CovarianceEstimate(double[][] Meat, double Degrees)
{
    // A variance is rounding when it is below this share of the meat's largest entry, or the second share of the residuals' squares.
    private const double MeatRounding = 1e-14,
        ResidualRounding = 1e-22;

    // A negative eigenvalue within this share of the largest is rounding, and no cause for a warning.
    private const double EigenvalueRounding = 1e-10;

    /// <summary>The clusters or neighbourhoods that it allows for.</summary>
    public AllowedDependence Allows { get; init; } = AllowedDependence.None;

    /// <summary>For CR2, the degrees of freedom that depend on the contrasts' directions.</summary>
    public Func<double[][], double>? DegreesFor { get; init; }

    /// <summary>Whether a contrast rests on a row or cluster of leverage 1, whose error the estimate cannot see.</summary>
    public Func<Target, bool>? IsBlindTo { get; init; }

    /// <summary>For a meat that is a difference, the size of its terms, against which rounding is judged.</summary>
    public double Magnitude { get; init; }

    public IReadOnlyList<InferenceWarning> Warnings { get; init; } = [];

    /// <summary>multiplier · Σ ss′, from the k columns of the scores s.</summary>
    public static double[][] MeatOf(double[][] scores, double multiplier) =>
        [.. Vectors.Gram(scores).Select(row => Vectors.Scaled(row, multiplier))];

    /// <summary>ρ′Mρ, or zero when that is only what rounding leaves of sums that cancel.</summary>
    public double Variance(Target target)
    {
        double[] direction = target.Direction;
        double variance = Vectors.Dot(direction, Vectors.Multiply(Meat, direction));
        double largest = Math.Max(Magnitude, Meat.Select((row, j) => row[j]).Max());
        double noise = MeatRounding * largest + ResidualRounding * target.Model.Scores.ResidualSquares;
        return variance > noise * Vectors.Dot(direction, direction) ? variance : 0;
    }

    /// <summary>Sets negative eigenvalues to zero, and says so. Doing it in this basis keeps the repair free of units.</summary>
    public CovarianceEstimate Repaired(string name)
    {
        Spectrum spectrum = Spectrum.Of(Meat);
        (double most, double least) = (spectrum.Values.Max(Math.Abs), spectrum.Values.Min());
        if (least >= -EigenvalueRounding * most)
            return this;

        InferenceWarning warning = InferenceWarning.Of(
            WarningKind.CovarianceRepaired,
            $"The {name} covariance was not positive semidefinite (its least eigenvalue was {least / most:G2} of its largest), so negative eigenvalues were set to zero, which can only raise standard errors."
        );
        return this with
        {
            Magnitude = Math.Max(Magnitude, most),
            Meat = [.. Meat.Select(row => spectrum.Apply(value => value > 0 ? 1 : 0, row))],
            Warnings = [.. Warnings, warning],
        };
    }
}
