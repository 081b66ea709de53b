using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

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

    // A repair that raises no standard error by this share needs no remedy.
    private const double NotableRise = 0.01;

    /// <summary>The clusters or neighbourhoods that it allows for.</summary>
    public AllowedDependence Allows { get; init; } = AllowedDependence.None;

    /// <summary>For CR2, the degrees of freedom that depend on the contrasts' directions.</summary>
    public Func<double[][], double>? DegreesFor { get; init; }

    /// <summary>Whether a contrast rests on a row or cluster of leverage 1, whose error the estimate cannot see.</summary>
    public Func<Target, bool>? IsBlindTo { get; init; }

    /// <summary>Doubts about the estimate that concern only some contrasts.</summary>
    public Func<Target, IEnumerable<InferenceWarning>>? WarningsFor { get; init; }

    /// <summary>Whether it assumes equal variances, and so rests on no single row or cluster.</summary>
    public bool IsClassical { get; init; }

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
    /// <param name="model">The model whose covariance it is.</param>
    /// <param name="name">The estimate's name.</param>
    /// <param name="remedy">A sentence on what to use when the repair matters.</param>
    public CovarianceEstimate Repaired(FittedModel model, string name, string remedy)
    {
        Spectrum spectrum = Spectrum.Of(Meat);
        (double most, double least) = (spectrum.Values.Max(Math.Abs), spectrum.Values.Min());
        if (least >= -EigenvalueRounding * most)
            return this;

        double[][] repaired = [.. Meat.Select(row => spectrum.Apply(value => value > 0 ? 1 : 0, row))];
        InferenceWarning warning = InferenceWarning.Of(
            WarningKind.CovarianceRepaired,
            $"The {name} covariance was not positive semidefinite, so its negative eigenvalues were set to zero. {LargestChange(model, repaired, remedy)}"
        );
        return this with { Magnitude = Math.Max(Magnitude, most), Meat = repaired, Warnings = [.. Warnings, warning] };
    }

    /// <summary>Sentences on the coefficients whose standard errors a repair changes most.</summary>
    private string LargestChange(FittedModel model, double[][] repaired, string remedy)
    {
        double Rise(int j)
        {
            double[] direction = model.Bread.Direction(model.Unit(j));
            double before = Vectors.Dot(direction, Vectors.Multiply(Meat, direction)),
                after = Vectors.Dot(direction, Vectors.Multiply(repaired, direction));
            return before > 0 ? Math.Sqrt(after / before) - 1 : double.PositiveInfinity;
        }

        double[] rises = Work.Map(model.Width, Rise);
        string[] negative = [.. model.Names.Where((_, j) => double.IsInfinity(rises[j]))];
        double largest = rises.Where(double.IsFinite).DefaultIfEmpty(0).Max();
        if (negative.Length == 0 && largest < NotableRise)
            return $"That raised no standard error by as much as {Format.Percent(NotableRise)}.";

        var sentences = new List<string>();
        if (negative.Length > 0)
            sentences.Add(
                $"The variance of {Guard.List(negative, 3)} was negative before, so any standard error shown comes from the repair."
            );
        if (largest >= NotableRise)
            sentences.Add(
                $"The largest {(negative.Length > 0 ? "other " : "")}change is in the standard error of {Guard.List([model.Names[Array.IndexOf(rises, largest)]])}, which rose by {Format.Percent(Math.Round(largest, 2))}."
            );
        return string.Join(' ', [.. sentences, remedy]);
    }
}
