using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// The clustered Anderson–Rubin F test with several instruments. At a distance d from the 2SLS estimate, the instruments'
/// coefficients γ = γ₀ − dπ and their cluster scores S = S₀ − dS₁ are linear, so the set's ends solve det(cS′S − γγ′) = 0: a
/// quadratic eigenvalue problem, which finds every end without a grid.
/// </summary>
internal sealed class JointAndersonRubin
{
    // The scores' covariance is singular when a pivot is below this share of its largest entry.
    private const double Singular = 1e-13;

    // Distances in standard errors: a step off a singular point; past which the statistic is its limit; and past which an end is infinite.
    private const double Sidestep = 1e-4,
        FarthestNull = 1e50,
        FarthestEnd = 1e14;

    private readonly double estimate,
        unit;
    private readonly int count,
        degrees;
    private readonly double[] level,
        slope;

    // By instrument, then by cluster.
    private readonly double[][] levelScores,
        slopeScores;

    public JointAndersonRubin(ReducedForm reduced, Partition clusters)
    {
        LinearModel model = reduced.Structural;
        (estimate, count, degrees) = (model.Coefficients[^1], model.Terms.Instruments.Length, clusters.ClusterCount - 1);
        if (count > degrees)
            throw Guard.Invalid(
                $"{count} instruments cannot be tested jointly with {clusters.ClusterCount} clusters. Use at most {degrees} instruments."
            );
        LinearModel atEstimate = model.ResidualStage();
        var cr1 = new Cr1(atEstimate, clusters);
        double[] Coefficients(LinearModel stage) => stage.Bread.Coordinates(stage.Coefficients)[reduced.FirstInstrument..];
        double[][] Scores(LinearModel stage) => cr1.Terms(stage.Scores)[reduced.FirstInstrument..];

        (level, levelScores) = (Coefficients(atEstimate), Scores(atEstimate));

        // Distances are counted in about one standard error, which keeps the eigenvalue problem well scaled.
        unit = Vectors.Norm(Array.ConvertAll(levelScores, scores => Vectors.Norm(scores))) / Vectors.Norm(Coefficients(reduced.FirstStage));
        slope = Vectors.Scaled(Coefficients(reduced.FirstStage), unit);
        slopeScores = Array.ConvertAll(Scores(reduced.FirstStage), scores => Vectors.Scaled(scores, unit));
    }

    public TestResult Run(TestResult test)
    {
        if (test.Options.Alternative != Alternative.TwoSided)
            throw Guard.Invalid(
                $"With {count} instruments the Anderson-Rubin test has no direction. Use the two-sided alternative, or one instrument."
            );
        test = test with { Estimate = estimate, DegreesOfFreedom = degrees };
        if (!double.IsFinite(Statistic(0)))
            return StudentTest.Untestable(test);

        // At an isolated value the covariance may be singular; the statistic is then its limit, as in the set.
        double distance = Math.Clamp((test.Options.NullValue - estimate) / unit, -FarthestNull, FarthestNull);
        double statistic = Statistic(distance);
        if (!double.IsFinite(statistic))
            statistic = Statistic(distance + Sidestep * (1 + Math.Abs(distance)));

        ConfidenceSet set = Invert(Tails.FCritical(test.Options.Alpha, count, degrees));
        test = test with { Statistic = statistic, PValue = Tails.F(statistic, count, degrees), ConfidenceSet = set };
        return set.IsBounded
            ? test
            : test.Warn(WarningKind.WeakIdentification, $"The instruments are too weak across the clusters to bound '{test.Coefficient}'.");
    }

    /// <summary>γ′(S′S)⁻¹γ / q; infinite where S′S is singular.</summary>
    private double Statistic(double distance)
    {
        double[] Moved(double[] start, double[] change) => Vectors.Less(start, [change], [distance]);
        double[][] covariance = Vectors.Gram([.. levelScores.Zip(slopeScores, Moved)]);
        double floor = Singular * covariance.Select((row, j) => row[j]).Max();
        if (Triangular.Cholesky(covariance, _ => floor) < count)
            return double.PositiveInfinity;
        double[] standardized = Triangular.SolveTransposed(covariance, Moved(level, slope));
        return Vectors.Dot(standardized, standardized) / count;
    }

    private ConfidenceSet Invert(double critical)
    {
        // c A′B − uv′, by columns.
        double[][] Form(double[][] a, double[] u, double[][] b, double[] v) =>
            [.. b.Select((column, j) => Vectors.Combine([Vectors.Multiply(a, column), u], [count * critical, -v[j]], count))];
        double[][] cross = Form(levelScores, level, slopeScores, slope),
            linear = [.. cross.Zip(Vectors.Transpose(cross), Vectors.Sum)];

        // Complex roots only add harmless extra points to look between.
        double[] cuts =
        [
            .. QuadraticEigen
                .Roots(Form(levelScores, level, levelScores, level), linear, Form(slopeScores, slope, slopeScores, slope))
                .Select(root => root.Real)
                .Where(cut => Math.Abs(cut) < FarthestEnd)
                .Append(0)
                .Distinct()
                .Order(),
        ];
        double[] ends = [double.NegativeInfinity, .. cuts, double.PositiveInfinity];
        return new ConfidenceSet(
            ends.Zip(ends.Skip(1))
                .Where(piece => Statistic(Coverage.Inside(piece.First, piece.Second)) < critical)
                .Select(piece => new Interval(estimate + unit * piece.First, estimate + unit * piece.Second))
        );
    }
}
