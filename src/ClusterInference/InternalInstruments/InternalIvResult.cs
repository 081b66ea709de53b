using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.InternalInstruments;

/// <summary>The estimate and test of <see cref="InternalIv"/>, with OLS beside them.</summary>
public sealed class InternalIvResult : IInferenceResult
{
    private const int MostMatrixRows = 2_000;

    private readonly LeaveOutOperator leaveOut;

    internal InternalIvResult(
        RegressionFit fit,
        Exclusion exclusion,
        TestResult test,
        TestResult ols,
        LeaveOutOperator leaveOut,
        double[] instrument
    ) => (Fit, Exclusion, Headline, Ols, this.leaveOut, Instrument) = (fit, exclusion, test, ols, leaveOut, instrument.AsReadOnly());

    /// <summary>
    /// The Anderson–Rubin test. Its statistic is chi-squared with one degree of freedom, or that one's signed root when one-sided.
    /// Report its confidence set: the standard error is a good guide only when identification is strong.
    /// </summary>
    public TestResult Headline { get; }

    /// <summary>OLS with ordinary clustered errors, which assumes strict exogeneity.</summary>
    public TestResult Ols { get; }

    /// <inheritdoc/>
    public IReadOnlyList<TestResult> Tests => [Headline, Ols];

    /// <summary>tr A: the rows' worth of information that the controls and the open pairs leave.</summary>
    public double EffectiveSampleSize => leaveOut.Trace;

    /// <summary>The norm of A's blocks between clusters over the norm of A. Above zero, the plain cluster variance is not valid.</summary>
    public double OffDiagonalShare => 1 - leaveOut.DiagonalSquares / leaveOut.Trace is > 1e-10 and var share ? Math.Sqrt(share) : 0;

    /// <summary>The number of open ordered pairs.</summary>
    public long OpenPairs => leaveOut.OpenPairs;

    /// <summary>A′x for each row used: the estimate is IV of y on x with this instrument. With weights, all three are times their roots.</summary>
    public IReadOnlyList<double> Instrument { get; }

    /// <summary>The regression, with its rows used and dropped.</summary>
    public RegressionFit Fit { get; }

    /// <summary>The pattern of open pairs.</summary>
    public Exclusion Exclusion { get; }

    /// <summary>The settings used.</summary>
    public InternalIvOptions Options => (InternalIvOptions)Headline.Options;

    /// <inheritdoc/>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Headline.Warnings.Union(Ols.Warnings)];

    /// <summary>Builds A itself, with a row and a column for each row used.</summary>
    /// <exception cref="InvalidInputException">The fit uses more than 2,000 rows.</exception>
    public Matrix<double> LeaveOutMatrix()
    {
        int count = Instrument.Count;
        return count <= MostMatrixRows
            ? CreateMatrix.DenseOfColumnArrays(Work.Map(count, row => leaveOut.Apply(Vectors.Unit(count, row))))
            : throw Guard.Invalid(
                $"A is built for at most {MostMatrixRows:N0} rows, and the fit uses {count:N0}. Use Instrument, which is A'x, or fit a subset."
            );
    }

    /// <summary>A table that a referee can read, in any culture.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            "Internal-instrument IV with Anderson-Rubin inference",
            Fit.Describe(),
            Format.Wrap($"Allows for: {Exclusion} ({Format.Count(OpenPairs)} open pairs)"),
            Format.Hypothesis(Headline),
            "",
            Format.Tests(Tests),
            "",
            Options.Alternative == Alternative.TwoSided
                ? "The first statistic is chi-squared, the second t."
                : "The first statistic is normal, the second t.",
            $"Model: {Options.Model}. Variance: {Options.Variance}, {(Options.CenterVariance ? "centred" : "as published")}.",
            $"Effective sample size: {Format.Fixed(EffectiveSampleSize, 1)}. Off-diagonal share: {Format.Fixed(OffDiagonalShare, 3)}."
                + Format.Warnings(Warnings)
        );
}
