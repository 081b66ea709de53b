using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Variance;

/// <summary>A test of every coefficient under one covariance estimate.</summary>
public sealed class CoefficientTable
{
    private readonly double[][] meat;

    internal CoefficientTable(RegressionFit fit, StandardErrors errors, double[][] meat, TestResult[] tests) =>
        (Fit, StandardErrors, this.meat, Tests) = (fit, errors, meat, tests.AsReadOnly());

    /// <summary>The regression.</summary>
    public RegressionFit Fit { get; }

    /// <summary>How the covariance was estimated.</summary>
    public StandardErrors StandardErrors { get; }

    /// <summary>The tests, in the order of the fit's coefficients.</summary>
    public IReadOnlyList<TestResult> Tests { get; }

    /// <summary>Every test's warnings, each once.</summary>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Tests.SelectMany(test => test.Warnings).Distinct()];

    /// <summary>One coefficient's test.</summary>
    /// <param name="coefficient">Its name.</param>
    public TestResult this[string coefficient] => Tests[Fit.IndexOf(coefficient)];

    /// <summary>A copy of the covariance matrix of the coefficients.</summary>
    public Matrix<double> Covariance()
    {
        double[][] directions = [.. Enumerable.Range(0, Tests.Count).Select(j => Fit.Model.Bread.Direction(Fit.Model.Unit(j)))];
        double[][] products = [.. directions.Select(direction => Vectors.Multiply(meat, direction))];
        return CreateMatrix.Dense(Tests.Count, Tests.Count, (a, b) => Vectors.Dot(directions[Math.Min(a, b)], products[Math.Max(a, b)]));
    }

    /// <summary>The table, in any culture. Warnings about a category's many dummies are summed up in one line.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            Fit.Describe(Tests[0]),
            Format.Wrap(
                $"Standard errors: {StandardErrors}" + (Tests[0].ClusterCount is { } count ? $" ({Format.Count(count)} clusters)" : "")
            ),
            Format.Hypothesis(Tests[0] with { Coefficient = "each coefficient" }),
            "",
            Format.Tests(Tests, byCoefficient: true) + Format.Warnings(NuisanceWarnings.Condensed(this))
        );
}
