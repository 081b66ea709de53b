using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>The usual t and F tests, under any <see cref="StandardErrors"/>.</summary>
public static class WaldTests
{
    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="errors">How to estimate the covariance.</param>
    /// <param name="options">The hypothesis.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TestResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        StandardErrors errors,
        TestOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(coefficient);
        ArgumentNullException.ThrowIfNull(errors);
        using Work.Scope scope = (options ??= new TestOptions()).Begin(cancellationToken);
        (string name, double[] contrast) = coefficient.Resolve(fit);
        return Test(fit, errors.Name, errors.Estimate(fit.Solution, fit.Sample), name, contrast, options);
    }

    /// <summary>Tests every coefficient.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="errors">How to estimate the covariance.</param>
    /// <param name="options">The hypothesis, the same for each coefficient.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static CoefficientTable Table(
        RegressionFit fit,
        StandardErrors errors,
        TestOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(errors);
        using Work.Scope scope = (options ??= new TestOptions()).Begin(cancellationToken);
        Solution solution = fit.Solution;
        Sandwich sandwich = errors.Estimate(solution, fit.Sample);
        return new CoefficientTable(
            fit,
            errors,
            sandwich.Meat,
            Work.Map(solution.Width, j => Test(fit, errors.Name, sandwich, solution.Names[j], solution.Unit(j), options))
        );
    }

    /// <summary>Tests several restrictions at once by F; under CR2, by Pustejovsky and Tipton's approximate Hotelling test.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="restrictions">Coefficients' names or linear combinations, linearly independent.</param>
    /// <param name="errors">How to estimate the covariance.</param>
    /// <param name="nullValues">Their values under the null; null for zeros.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static JointTestResult Joint(
        RegressionFit fit,
        IEnumerable<LinearCombination> restrictions,
        StandardErrors errors,
        IEnumerable<double>? nullValues = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(restrictions);
        ArgumentNullException.ThrowIfNull(errors);
        using Work.Scope scope = Work.Enter(fit.Options.MaxThreads, cancellationToken);
        (string Name, double[] Contrast)[] resolved = [.. restrictions.Select(restriction => restriction.Resolve(fit))];
        return Joint(fit, fit.Solution, errors, resolved, JointTestResult.NullValues(nullValues, resolved.Length));
    }

    internal static TestResult Test(
        RegressionFit fit,
        string method,
        Sandwich sandwich,
        string name,
        double[] contrast,
        TestOptions options
    )
    {
        Solution solution = fit.Solution;
        double[] whitened = solution.Whiten(contrast);
        TestResult result = StudentTest.Run(
            method,
            name,
            Vectors.Dot(contrast, solution.Coefficients),
            Math.Sqrt(sandwich.Variance(whitened, solution)),
            sandwich.DegreesFor?.Invoke([whitened]) ?? sandwich.Degrees,
            options
        );
        return fit.Stamp(result.Warn(Warnings(solution, sandwich, name, contrast)), sandwich.Clusters?.ClusterCount);
    }

    /// <summary>The joint test in a solution on the fit's rows: its own, or a first stage.</summary>
    internal static JointTestResult Joint(
        RegressionFit fit,
        Solution solution,
        StandardErrors errors,
        (string Name, double[] Contrast)[] restrictions,
        double[] values
    )
    {
        int q = restrictions.Length;
        double[][] whitened = [.. restrictions.Select(restriction => solution.Whiten(restriction.Contrast))],
            overlap = Vectors.Gram(whitened);
        if (Triangular.Cholesky(overlap, s => 1e-14 * Vectors.Dot(whitened[s], whitened[s])) < q)
            throw Guard.Invalid(
                $"The restrictions {Guard.List(restrictions.Select(restriction => restriction.Name))} are linearly dependent. Remove those that follow from the others."
            );
        Sandwich sandwich = errors.Estimate(solution, fit.Sample);
        double[][] covariance = [.. whitened.Select(contrast => Vectors.Multiply(whitened, Vectors.Multiply(sandwich.Meat, contrast)))];
        double degrees = sandwich.DegreesFor is { } wishart ? wishart(whitened) - q + 1 : sandwich.Degrees;
        if (
            Triangular.Cholesky(covariance, s =>
                sandwich.Variance(whitened[s], solution) is > 0 and var own ? 1e-11 * own : double.PositiveInfinity
            ) < q
            || !(degrees > 0)
        )
            throw Guard.Invalid(
                $"The {errors.Name} covariance of these {q} restrictions is singular, as happens with a perfect fit or too few clusters for them. Test fewer restrictions at once."
            );

        double[] gaps = Triangular.SolveTransposed(
            covariance,
            [.. restrictions.Select((restriction, s) => Vectors.Dot(restriction.Contrast, solution.Coefficients) - values[s])]
        );
        double statistic = Vectors.Dot(gaps, gaps) / q * (sandwich.DegreesFor is null ? 1 : degrees / (degrees + q - 1));
        return new JointTestResult(
            errors.Name,
            [.. restrictions.Select((restriction, s) => FormattableString.Invariant($"{restriction.Name} = {values[s]}"))],
            statistic,
            degrees,
            [
                .. fit
                    .Warnings.Union(
                        restrictions.SelectMany(restriction => Warnings(solution, sandwich, restriction.Name, restriction.Contrast))
                    )
                    .Union(TestResult.ClusterWarnings(sandwich.Clusters?.ClusterCount)),
            ]
        );
    }

    private static IEnumerable<InferenceWarning> Warnings(Solution solution, Sandwich sandwich, string name, double[] contrast) =>
        [
            .. sandwich.Warnings,
            .. sandwich.Clusters is { } clusters ? PartialLeverage.Warnings(name, PartialLeverage.Of(solution, contrast, clusters)) : [],
            .. sandwich.IsBlindTo?.Invoke(solution.Whiten(contrast)) == true
                ? (InferenceWarning[])
                    [
                        InferenceWarning.Of(
                            WarningKind.FullLeverage,
                            $"'{name}' cannot be estimated without one particular {(sandwich.Clusters is null ? "row" : "cluster")}, which has leverage 1. No residual shows that error, so it is left out and the standard error is too small."
                        ),
                    ]
                : [],
        ];
}
