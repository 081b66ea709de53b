using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// An estimated covariance, as its meat in the orthonormal basis of the regressors: a contrast r has the variance ρ′Mρ with
/// ρ = R⁻ᵀr. In that basis the bread is the identity, so badly scaled regressors cost no accuracy.
/// </summary>
/// <param name="Meat">M.</param>
/// <param name="Degrees">The degrees of freedom of its tests; infinite for the normal.</param>
internal sealed record Sandwich(double[][] Meat, double Degrees)
{
    /// <summary>An eigenvalue of a cluster's hat matrix, or a row's leverage, above this counts as 1.</summary>
    public const double FullLeverage = 1 - 1e-9;

    /// <summary>The clusters or neighbourhoods that it allows for.</summary>
    public AllowedDependence Allows { get; init; } = AllowedDependence.None;

    /// <summary>For CR2, the degrees of freedom that depend on the whitened contrasts.</summary>
    public Func<double[][], double>? DegreesFor { get; init; }

    /// <summary>Whether a whitened contrast rests on a row or cluster of leverage 1, whose error the estimate cannot see.</summary>
    public Func<double[], bool>? IsBlindTo { get; init; }

    /// <summary>For a meat that is a difference, the size of its terms, against which rounding is judged.</summary>
    public double Magnitude { get; init; }

    public IReadOnlyList<InferenceWarning> Warnings { get; init; } = [];

    /// <summary>multiplier · Σ ss′, from the columns of the scores s.</summary>
    public static double[][] MeatOf(double[][] scores, double multiplier) =>
        [.. Vectors.Gram(scores).Select(row => Vectors.Scaled(row, multiplier))];

    /// <summary>The columns of the groups' score sums, in the orthonormal basis.</summary>
    public static double[][] Scores(Solution fit, Partition groups) =>
        fit.ToBasis(Work.Map(fit.Width, j => groups.Sum(fit.Projected[j], fit.Residuals)));

    /// <summary>ρ′Mρ, or zero when that is only what rounding leaves of sums that cancel.</summary>
    public double Variance(double[] whitened, Solution fit)
    {
        double variance = Vectors.Dot(whitened, Vectors.Multiply(Meat, whitened));
        double noise = 1e-14 * Math.Max(Magnitude, Meat.Select((row, j) => row[j]).Max()) + 1e-22 * fit.ResidualSquares;
        return variance > noise * Vectors.Dot(whitened, whitened) ? variance : 0;
    }

    /// <summary>Sets negative eigenvalues to zero, and says so. Doing it in this basis keeps the repair free of units.</summary>
    public Sandwich Repaired(string name)
    {
        Spectrum spectrum = Spectrum.Of(Meat);
        double most = spectrum.Values.Max(Math.Abs),
            least = spectrum.Values.Min();
        return least >= -1e-10 * most
            ? this
            : this with
            {
                Magnitude = Math.Max(Magnitude, most),
                Meat = [.. Meat.Select(row => spectrum.Apply(value => value > 0 ? 1 : 0, row))],
                Warnings =
                [
                    .. Warnings,
                    InferenceWarning.Of(
                        WarningKind.CovarianceRepaired,
                        $"The {name} covariance was not positive semidefinite (its least eigenvalue was {least / most:G2} of its largest), so negative eigenvalues were set to zero, which can only raise standard errors."
                    ),
                ],
            };
    }
}
