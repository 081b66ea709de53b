using System.Runtime.CompilerServices;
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
        (Sandwich sandwich, ModelChecks checks) = errors.Estimate(fit);
        return checks
            .Finish(Test(fit.Solution, errors.Name, sandwich, name, contrast, options), contrast)
            .Warn(IgnoredSettings.Beyond<TestOptions>(options));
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
        (Sandwich sandwich, ModelChecks checks) = errors.Estimate(fit);
        InferenceWarning[] ignored = IgnoredSettings.Beyond<TestOptions>(options);
        TestResult[] tests = Work.Map(solution.Width, j =>
            checks
                .Finish(Test(solution, errors.Name, sandwich, solution.Names[j], solution.Unit(j), options), solution.Unit(j))
                .Warn(ignored)
        );
        return new CoefficientTable(fit, errors, sandwich.Meat, tests);
    }

#pragma warning disable RS0026 // A list of names would not convert to a list of combinations, and the priority keeps calls unambiguous.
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
        double[] values = JointTestResult.NullValues(nullValues, resolved.Length);
        (Sandwich sandwich, ModelChecks checks) = errors.Estimate(fit);
        return Joint(
            fit.Solution,
            errors.Name,
            sandwich,
            resolved,
            values,
            own => checks.Warnings(own, resolved),
            Format.Periods(fit.TimePeriod, sandwich.Allows.TimePeriod)
        );
    }

    /// <summary>Tests several coefficients at once, given as an array or a list of names.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="restrictions">The coefficients' names.</param>
    /// <param name="errors">How to estimate the covariance.</param>
    /// <param name="nullValues">Their values under the null; null for zeros.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    [OverloadResolutionPriority(-1)]
    public static JointTestResult Joint(
        RegressionFit fit,
        IEnumerable<string> restrictions,
        StandardErrors errors,
        IEnumerable<double>? nullValues = null,
        CancellationToken cancellationToken = default
    ) => Joint(fit, LinearCombination.Each(restrictions), errors, nullValues, cancellationToken);
#pragma warning restore RS0026

    /// <summary>A finished test under a one-way clustered covariance that a method has already estimated.</summary>
    internal static TestResult Clustered(
        RegressionFit fit,
        string method,
        Sandwich sandwich,
        string name,
        double[] contrast,
        TestOptions options
    ) =>
        ModelChecks
            .Clustered(fit, sandwich.Allows.Clusterings[0])
            .Finish(Test(fit.Solution, method, sandwich, name, contrast, options), contrast);

    /// <summary>The joint test in a solution on the fit's rows: its own, or a first stage.</summary>
    internal static JointTestResult Joint(
        Solution solution,
        string method,
        Sandwich sandwich,
        (string Name, double[] Contrast)[] restrictions,
        double[] values,
        Func<IEnumerable<InferenceWarning>, InferenceWarning[]> withChecks,
        string? period
    )
    {
        // Squared lengths are compared, so this is a share of 1e-7 of a restriction's own length.
        const double Dependent = 1e-14;
        double[][] contrasts = [.. restrictions.Select(restriction => restriction.Contrast)],
            whitened = Array.ConvertAll(contrasts, solution.Whiten);
        if (Triangular.Cholesky(Vectors.Gram(whitened), s => Dependent * Vectors.Dot(whitened[s], whitened[s])) < contrasts.Length)
            throw Guard.Invalid(
                $"The restrictions {Guard.List(restrictions.Select(restriction => restriction.Name))} are linearly dependent. Remove those that follow from the others."
            );
        FStatistic statistic = FStatistic.TryCompute(solution, sandwich, contrasts, values)
            ?? throw Guard.Invalid(
                $"The {method} covariance of these {contrasts.Length} restrictions is singular{SingularCause(solution, sandwich, contrasts.Length)}. Test fewer restrictions at once."
            );
        return new JointTestResult(
            method,
            [.. restrictions.Select((restriction, s) => FormattableString.Invariant($"{restriction.Name} = {values[s]}"))],
            statistic.Value,
            statistic.Degrees,
            withChecks([.. restrictions.SelectMany(restriction => Warnings(solution, sandwich, restriction.Name, restriction.Contrast))]),
            period
        );
    }

    private static string SingularCause(Solution solution, Sandwich sandwich, int restrictions) =>
        solution.IsPerfect ? ", because the fit is perfect"
        : sandwich.Allows.ClusterCount is { } count && count <= restrictions
            ? $", because there are too few clusters for them: {Format.Count(count)}"
        : ": some combination of them shows no sampling variation";

    private static TestResult Test(Solution solution, string method, Sandwich sandwich, string name, double[] contrast, TestOptions options)
    {
        double[] whitened = solution.Whiten(contrast);
        TestResult result = StudentTest.Run(
            method,
            name,
            Vectors.Dot(contrast, solution.Coefficients),
            Math.Sqrt(sandwich.Variance(whitened, solution)),
            sandwich.DegreesFor?.Invoke([whitened]) ?? sandwich.Degrees,
            options
        );
        return result.Warn(Warnings(solution, sandwich, name, contrast));
    }

    /// <summary>What the covariance estimate itself has to say.</summary>
    private static IEnumerable<InferenceWarning> Warnings(Solution solution, Sandwich sandwich, string name, double[] contrast)
    {
        foreach (InferenceWarning warning in sandwich.Warnings)
            yield return warning;
        if (sandwich.IsBlindTo?.Invoke(solution.Whiten(contrast)) == true)
            yield return InferenceWarning.Of(
                WarningKind.FullLeverage,
                $"'{name}' cannot be estimated without one particular {(sandwich.Allows.ClusterCount is null ? "row" : "cluster")}, which has leverage 1. No residual shows that error, so it is left out and the standard error is too small."
            );
    }
}
