using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Variance;

/// <summary>A test of every coefficient by one method.</summary>
[TypeFormatterSource]
public class CoefficientTable : IDescribed
{
    // Null for calibrated tests, which share no covariance.
    private readonly double[][]? meat;

    internal CoefficientTable(RegressionFit fit, StandardErrors errors, double[][]? meat, TestResult[] tests) =>
        (Fit, StandardErrors, this.meat, Tests) = (fit, errors, meat, tests.AsReadOnly());

    /// <summary>The regression.</summary>
    public RegressionFit Fit { get; }

    /// <summary>How the covariance was estimated.</summary>
    public StandardErrors StandardErrors { get; }

    /// <summary>The tests, in the order of the fit's coefficients.</summary>
    public IReadOnlyList<TestResult> Tests { get; }

    /// <summary>Every test's warnings, each once.</summary>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Tests.SelectMany(test => test.Warnings).Distinct()];

    /// <summary>Whether each test has its own clusters and threshold, so that its set is not the estimate plus or minus so many errors.</summary>
    internal bool IsCalibrated => meat is null;

    /// <summary>Sentences on how the tests were made.</summary>
    internal virtual string[] Facts => [$"Standard errors: {StandardErrors}"];

    private TestOptions AtOwnLevel => new() { Alpha = Tests[0].Options.Alpha, MaxThreads = Tests[0].Options.MaxThreads };

    /// <summary>One coefficient's test.</summary>
    /// <param name="coefficient">Its name.</param>
    public TestResult this[string coefficient] => Tests[Fit.IndexOf(coefficient)];

    /// <summary>Tests a combination of the coefficients under the same standard errors.</summary>
    /// <param name="coefficient">A name or a combination, such as <c>college - 2*income</c> or <c>sum(lag(y, 1:4))</c>.</param>
    /// <param name="options">The hypothesis; null for zero, two-sided, at this table's level.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public TestResult Test(LinearCombination coefficient, TestOptions? options = null, CancellationToken cancellationToken = default) =>
        InScope(() => WaldTests.Infer(Fit, coefficient, StandardErrors, options ?? AtOwnLevel, cancellationToken));

    /// <summary>Tests a smooth function of the coefficients, such as a long-run effect, under the same standard errors.</summary>
    /// <param name="function">Such as <c>dem / (1 - sum(lag(y, 1:4)))</c>.</param>
    /// <param name="options">The hypothesis; null for zero, two-sided, at this table's level.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public TestResult DeltaMethod(string function, TestOptions? options = null, CancellationToken cancellationToken = default) =>
        InScope(() => WaldTests.DeltaMethod(Fit, function, StandardErrors, options ?? AtOwnLevel, cancellationToken));

    /// <summary>Tests that several coefficients or combinations are all zero, under the same standard errors.</summary>
    /// <param name="restrictions">Names, combinations, or patterns such as <c>C(rel)[-*]</c> for every period before an event.</param>
    [OverloadResolutionPriority(-1)]
    public JointTestResult TestJointly(params string[] restrictions) => TestJointly(restrictions, nullValues: null);

#pragma warning disable RS0026 // A list of names would not convert to a list of combinations, and the priority keeps calls unambiguous.
    /// <summary>Tests several restrictions at once, under the same standard errors.</summary>
    /// <param name="restrictions">Names, combinations or patterns, linearly independent.</param>
    /// <param name="nullValues">Their values under the null; null for zeros.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public JointTestResult TestJointly(
        IEnumerable<LinearCombination> restrictions,
        IEnumerable<double>? nullValues = null,
        CancellationToken cancellationToken = default
    ) => InScope(() => WaldTests.Joint(Fit, restrictions, StandardErrors, nullValues, cancellationToken));

    /// <inheritdoc cref="TestJointly(IEnumerable{LinearCombination}, IEnumerable{double}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public JointTestResult TestJointly(
        IEnumerable<string> restrictions,
        IEnumerable<double>? nullValues = null,
        CancellationToken cancellationToken = default
    ) => InScope(() => WaldTests.Joint(Fit, restrictions, StandardErrors, nullValues, cancellationToken));
#pragma warning restore RS0026

    /// <summary>For 2SLS, the first-stage F of each endogenous regressor under the same standard errors.</summary>
    /// <param name="cancellationToken">Stops the work.</param>
    public IReadOnlyList<FirstStage> FirstStages(CancellationToken cancellationToken = default) =>
        InScope(() => InstrumentTests.FirstStages(Fit, StandardErrors, cancellationToken));

    /// <summary>For 2SLS with spare instruments, Hansen's J for the same dependence, or under classical errors Sargan's test.</summary>
    /// <param name="cancellationToken">Stops the work.</param>
    public OveridentificationResult Overidentification(CancellationToken cancellationToken = default) =>
        InScope(() => InstrumentTests.Overidentification(Fit, StandardErrors, cancellationToken));

    /// <summary>A copy of the covariance matrix of the coefficients.</summary>
    /// <exception cref="InvalidInputException">The table is from learned clusters, whose tests share no covariance.</exception>
    public Matrix<double> Covariance()
    {
        if (meat is null)
            throw StandardErrors.NoCovariance();
        using Work.Scope scope = Begin();
        double[][] directions = [.. Enumerable.Range(0, Tests.Count).Select(j => Fit.Model.Bread.Direction(Fit.Model.Unit(j)))];
        double[][] products = [.. directions.Select(direction => Vectors.Multiply(meat, direction))];
        return CreateMatrix.Dense(Tests.Count, Tests.Count, (a, b) => Vectors.Dot(directions[Math.Min(a, b)], products[Math.Max(a, b)]));
    }

    /// <summary>The table, in any culture. Warnings about a category's many dummies are summed up in one line.</summary>
    public override string ToString() => new CoefficientsDescription(this).ToString();

    Description IDescribed.Describe() => new CoefficientsDescription(this);

    // The limit that the table was made under also holds for what is asked of it later.
    private Work.Scope Begin() => Tests[0].Options.Begin(Fit, CancellationToken.None);

    private T InScope<T>(Func<T> compute)
    {
        using Work.Scope scope = Begin();
        return compute();
    }
}
