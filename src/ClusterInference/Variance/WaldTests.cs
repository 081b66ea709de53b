using System.ComponentModel;
using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Variance;

/// <summary>The usual t and F tests, under any <see cref="StandardErrors"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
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
        using Work.Scope scope = (options ??= new TestOptions()).Begin(fit, cancellationToken);
        Target target = coefficient.Resolve(fit);
        (CovarianceEstimate covariance, ModelChecks checks) = errors.Estimate(fit);
        return checks.Finish(Test(target, errors, covariance, options), target).Warn(IgnoredSettings.Beyond<TestOptions>(options));
    }

    /// <summary>Tests a smooth function g of the coefficients, such as a long-run effect, with the variance ∇g′V∇g.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="function">Such as <c>dem / (1 - sum(lag(y, 1:4)))</c>, with + - * / ^, exp, log, sqrt, sum and mean.</param>
    /// <param name="errors">How to estimate the covariance.</param>
    /// <param name="options">The hypothesis.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TestResult DeltaMethod(
        RegressionFit fit,
        string function,
        StandardErrors errors,
        TestOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(errors);
        using Work.Scope scope = (options ??= new TestOptions()).Begin(fit, cancellationToken);
        var smooth = new CoefficientFunction(fit, function);
        (CovarianceEstimate covariance, ModelChecks checks) = errors.Estimate(fit);

        // A ratio is a one-instrument IV estimate with its denominator for a first stage, so the same rule of thumb applies.
        IEnumerable<InferenceWarning> nearPoles =
            from pole in smooth.Poles
            let distance = Math.Abs(pole.Estimate) / Math.Sqrt(covariance.Variance(pole))
            where distance * distance < LinearRatio.StrongF
            select InferenceWarning.Of(
                WarningKind.MayOverReject,
                $"'{Guard.Shorten(pole.Name)}' is only {distance:F1} standard errors from zero, where the function breaks down, so the delta method's interval is unreliable. For a ratio a / b, test the combination a - r*b at each value r instead."
            );
        Target target = smooth.Target;
        TestResult test = Test(target, errors, covariance, options) with { Method = errors.Name + " (delta method)" };
        return checks.Finish(test, target).Warn([.. nearPoles, .. IgnoredSettings.Beyond<TestOptions>(options)]);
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
        using Work.Scope scope = (options ??= new TestOptions()).Begin(fit, cancellationToken);
        (CovarianceEstimate covariance, ModelChecks checks) = errors.Estimate(fit);
        InferenceWarning[] ignored = IgnoredSettings.Beyond<TestOptions>(options);
        TestResult[] tests = Work.Map(fit.Model.Width, j =>
        {
            Target target = Target.Of(fit, fit.Model, j);
            return checks.Finish(Test(target, errors, covariance, options), target).Warn(ignored);
        });
        return new CoefficientTable(fit, errors, covariance.Meat, tests);
    }

#pragma warning disable RS0026 // A list of names would not convert to a list of combinations, and the priority keeps calls unambiguous.
    /// <summary>Tests several restrictions at once by F; under CR2, by Pustejovsky and Tipton's approximate Hotelling test.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="restrictions">Coefficients' names, patterns such as <c>C(k)[-*]</c> or linear combinations; linearly independent.</param>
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
        using Work.Scope scope = fit.Begin(cancellationToken);
        LinearCombination[] written = [.. restrictions];
        Target[] targets = [.. written.SelectMany(restriction => restriction.Expand(fit)).Select(restriction => restriction.Resolve(fit))];
        double[] values = JointTestResult.NullValues(nullValues, targets.Length);
        (CovarianceEstimate covariance, ModelChecks checks) = errors.Estimate(fit);
        IEnumerable<InferenceWarning> doubts = written
            .SelectMany(restriction => restriction.SkippedLevels(fit))
            .Concat(JointTestSize.Warnings(targets, covariance));
        return Joint(errors.Name, covariance, targets, values, checks, doubts);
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
    internal static TestResult Clustered(Target target, string method, CovarianceEstimate covariance, TestOptions options) =>
        ModelChecks.Clustered(target.Fit, covariance.Allows.Clusterings[0]).Finish(Test(target, method, covariance, options), target);

    /// <summary>The joint test in a model on the fit's rows: its own, or a first stage.</summary>
    internal static JointTestResult Joint(
        string method,
        CovarianceEstimate covariance,
        Target[] restrictions,
        double[] values,
        ModelChecks checks,
        IEnumerable<InferenceWarning> otherWarnings
    )
    {
        RequireIndependent(restrictions);
        FStatistic statistic = FStatistic.TryCompute(covariance, restrictions, values)
            ?? throw Guard.Invalid(
                $"The {method} covariance of these {restrictions.Length} restrictions is singular{SingularCause(covariance, restrictions)}. Test fewer restrictions at once."
            );
        IEnumerable<InferenceWarning> own = restrictions.SelectMany(restriction => Warnings(restriction, covariance));
        return new JointTestResult(
            method,
            [.. restrictions.Select((restriction, s) => FormattableString.Invariant($"{restriction.Name} = {values[s]}"))],
            statistic.Value,
            statistic.Degrees,
            checks.Warnings([.. own, .. otherWarnings], restrictions),
            Format.Periods(restrictions[0].Fit.TimePeriod, covariance.Allows.TimePeriod)
        );
    }

    private static void RequireIndependent(Target[] restrictions)
    {
        // Squared lengths are compared, so this is a ten-millionth of a restriction's own length.
        const double Dependent = 1e-14;
        double[][] directions = Array.ConvertAll(restrictions, restriction => restriction.Direction);
        if (Triangular.Cholesky(Vectors.Gram(directions), s => Dependent * Vectors.Dot(directions[s], directions[s])) < directions.Length)
            throw Guard.Invalid(
                $"The restrictions {Guard.List(restrictions.Select(restriction => restriction.Name))} are linearly dependent. Remove those that follow from the others."
            );
    }

    private static string SingularCause(CovarianceEstimate covariance, Target[] restrictions)
    {
        if (restrictions[0].Model.IsPerfect)
            return ", because the fit is perfect";
        return covariance.Allows.ClusterCount is { } count && count <= restrictions.Length
            ? $", because there are too few clusters for them: {Format.Count(count)}"
            : ": some combination of them shows no sampling variation";
    }

    private static TestResult Test(Target target, StandardErrors errors, CovarianceEstimate covariance, TestOptions options) =>
        Test(target, errors.Name, covariance, options) with
        {
            Procedure = new() { Errors = covariance.Allows.ClusterCount is null ? errors.ToString() : errors.Name },
        };

    private static TestResult Test(Target target, string method, CovarianceEstimate covariance, TestOptions options)
    {
        double error = Math.Sqrt(covariance.Variance(target));
        double degrees = covariance.DegreesFor?.Invoke([target.Direction]) ?? covariance.Degrees;
        return StudentTest.Run(method, target.Name, target.Estimate, error, degrees, options).Warn(Warnings(target, covariance));
    }

    /// <summary>What the covariance estimate itself has to say.</summary>
    internal static IEnumerable<InferenceWarning> Warnings(Target target, CovarianceEstimate covariance)
    {
        foreach (InferenceWarning warning in covariance.Warnings.Concat(covariance.WarningsFor?.Invoke(target) ?? []))
            yield return warning;
        if (covariance.IsBlindTo?.Invoke(target) != true)
            yield break;
        string cause =
            target.Model is LinearModel
                ? ", which has leverage 1. No residual shows that error, so it"
                : $", because then {target.Model.RefitObstacles}. That cluster's error";
        yield return InferenceWarning.Of(
            WarningKind.FullLeverage,
            $"'{target.Name}' cannot be estimated without one particular {(covariance.Allows.ClusterCount is null ? "row" : "cluster")}{cause} is left out and the standard error is too small."
        );
    }
}
