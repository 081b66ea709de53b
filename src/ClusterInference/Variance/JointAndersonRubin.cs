using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Variance;

/// <summary>
/// The clustered Anderson–Rubin F test with several instruments. At a distance d from the 2SLS estimate, the instruments'
/// coefficients γ = γ₀ − dπ and their cluster scores S = S₀ − dS₁ are linear, so the set's ends solve det(cS′S − γγ′) = 0: a
/// quadratic eigenvalue problem, which finds every end without a grid.
/// </summary>
internal sealed class JointAndersonRubin
{
    private readonly double estimate,
        unit;
    private readonly int count,
        degrees;
    private readonly Vector<double> level,
        slope;
    private readonly Matrix<double> levelScores,
        slopeScores;

    public JointAndersonRubin(ReducedForm reduced, Partition clusters)
    {
        Solution fit = reduced.Structural;
        (estimate, count, degrees) = (fit.Coefficients[^1], fit.Design.Instruments.Length, clusters.ClusterCount - 1);
        if (count > degrees)
            throw Guard.Invalid(
                $"{count} instruments cannot be tested jointly with {clusters.ClusterCount} clusters. Use at most {degrees} instruments."
            );
        Solution atEstimate = LeastSquares.Solve(
            reduced.Outcome.Design with
            {
                Outcome = fit.Design.Outcome with { Values = fit.Unweighted(fit.Residuals) },
            },
            fit
        );
        double correction = Math.Sqrt(atEstimate.ClusterCorrection(clusters));
        Vector<double> Coefficients(Solution part) =>
            CreateVector.Dense(Vectors.Combine(part.Root, part.Coefficients, part.Width)[reduced.FirstInstrument..]);
        Matrix<double> Scores(Solution part) =>
            correction * CreateMatrix.DenseOfColumnArrays(Sandwich.Scores(part, clusters)[reduced.FirstInstrument..]);
        (level, levelScores) = (Coefficients(atEstimate), Scores(atEstimate));

        // Distances are counted in about one standard error, which keeps the eigenvalue problem well scaled.
        unit = levelScores.FrobeniusNorm() / Coefficients(reduced.FirstStage).L2Norm();
        (slope, slopeScores) = (unit * Coefficients(reduced.FirstStage), unit * Scores(reduced.FirstStage));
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
        double distance = Math.Clamp((test.Options.NullValue - estimate) / unit, -1e50, 1e50);
        double statistic =
            Statistic(distance) is var exact && double.IsFinite(exact) ? exact : Statistic(distance + 1e-4 * (1 + Math.Abs(distance)));
        ConfidenceSet set = Invert(Tails.FCritical(test.Options.Alpha, count, degrees));
        return (test with { Statistic = statistic, PValue = Tails.F(statistic, count, degrees), ConfidenceSet = set }).Warn(
            set.IsBounded
                ? []
                :
                [
                    InferenceWarning.Of(
                        WarningKind.WeakIdentification,
                        $"The instruments are too weak across the clusters to bound '{test.Coefficient}'."
                    ),
                ]
        );
    }

    private double Statistic(double distance)
    {
        double[][] covariance = Vectors.Gram((levelScores - distance * slopeScores).ToColumnArrays());
        double floor = 1e-13 * covariance.Select((row, j) => row[j]).Max();
        if (Triangular.Cholesky(covariance, _ => floor) < count)
            return double.PositiveInfinity;
        double[] standardized = Triangular.SolveTransposed(covariance, (level - distance * slope).ToArray());
        return Vectors.Dot(standardized, standardized) / count;
    }

    private ConfidenceSet Invert(double critical)
    {
        Matrix<double> Form(Matrix<double> a, Vector<double> u, Matrix<double> b, Vector<double> v) =>
            count * critical * a.TransposeThisAndMultiply(b) - u.OuterProduct(v);
        Matrix<double> constant = Form(levelScores, level, levelScores, level),
            cross = Form(levelScores, level, slopeScores, slope);

        // The companion matrix in 1/d. Complex eigenvalues only add harmless extra points to look between.
        Matrix<double> companion = CreateMatrix.DenseOfMatrixArray(
            new[,]
            {
                { constant.Solve(cross + cross.Transpose()), -constant.Solve(Form(slopeScores, slope, slopeScores, slope)) },
                { CreateMatrix.DenseIdentity<double>(count), CreateMatrix.Dense<double>(count, count) },
            }
        );
        double[] cuts =
        [
            .. companion
                .Evd(Symmetricity.Asymmetric)
                .EigenValues.Select(value => (1 / value).Real)
                .Where(cut => Math.Abs(cut) < 1e14)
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
