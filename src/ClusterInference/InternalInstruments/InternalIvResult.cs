using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments.LeaveOut;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;
using ClusterInference.Variance;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.InternalInstruments;

/// <summary>The estimates and tests of <see cref="InternalIv"/>, with least squares beside them.</summary>
[TypeFormatterSource]
public sealed class InternalIvResult : IInferenceResult, IDescribed
{
    private const int MostMatrixRows = 2_000;

    // Below this, the off-diagonal blocks' share of the squared norm is rounding.
    private const double LeastShare = 1e-10;

    private readonly InternalIvEstimator model;
    private readonly LeaveOutOperator leaveOut;
    private readonly InstrumentedTests tests;

    internal InternalIvResult(
        InternalIvEstimator model,
        Exclusion exclusion,
        LeaveOutOperator leaveOut,
        double[] instrument,
        bool isLevelCentered,
        InstrumentedTests tests,
        InstrumentedTests testsByOtherVariance
    )
    {
        (this.model, Exclusion, this.leaveOut, this.tests) = (model, exclusion, leaveOut, tests);
        (Instrument, IsLevelCentered) = (instrument.AsReadOnly(), isLevelCentered);
        Instrumented = [.. model.Roles.Instrumented.Select(column => column.Name)];
        (string name, double[] contrast) = (Instrumented[model.Roles.Tested], Vectors.Unit(Instrumented.Count, model.Roles.Tested));
        InternalIvVariance other =
            Options.Variance == InternalIvVariance.Jackknife ? InternalIvVariance.Cluster : InternalIvVariance.Jackknife;
        Headline = tests.Run(name, contrast, Options);
        OtherVariance = testsByOtherVariance.Run(name, contrast, Options with { Variance = other });
    }

    /// <summary>
    /// The Anderson–Rubin test. Its statistic is chi-squared with one degree of freedom, or that one's signed root when one-sided.
    /// Report its confidence set: the standard error is a good guide only when identification is strong.
    /// </summary>
    public TestResult Headline { get; }

    /// <summary>The same test under the variance that was not chosen: the plain cluster variance, by default.</summary>
    public TestResult OtherVariance { get; }

    /// <summary>OLS, or 2SLS for such a fit, with ordinary clustered errors. It assumes strict exogeneity.</summary>
    public TestResult Ols => model.LeastSquaresTest;

    /// <inheritdoc/>
    public IReadOnlyList<TestResult> Tests => [Headline, Ols];

    /// <summary>The regressors that were instrumented, in the order of the fit's coefficients.</summary>
    public IReadOnlyList<string> Instrumented { get; }

    /// <summary>The other regressors and the absorbed effects, which were taken to be unrelated to every row's error.</summary>
    public IReadOnlyList<string> StrictlyExogenous =>
        [.. model.Roles.Controls.Select(column => column.Name), .. Fit.Model.Terms.Effects.Select(effect => effect.Name)];

    /// <summary>A two-sided test of zero for each of <see cref="Instrumented"/>.</summary>
    public IReadOnlyList<TestResult> CoefficientTests => field ??= [.. Instrumented.Select(name => Test(name))];

    /// <summary>A two-sided test of zero for the sum of the outcome's own lags; null unless the model has several.</summary>
    public TestResult? SumOfLags =>
        field ??= model.Roles.PlainLags is { Length: > 0 } lags ? Test(new LinearCombination(lags.Select(lag => (lag, 1.0)))) : null;

    /// <summary>
    /// The test that every instrumented coefficient is zero, which is valid however weakly they are identified. Null when there are
    /// too few clusters for it.
    /// </summary>
    public JointTestResult? Joint => field ??= TestAllZero();

    /// <summary>tr A: the rows' worth of information that the controls and the open pairs leave. Weights shrink it, so compare it only under the same ones.</summary>
    public double EffectiveSampleSize => leaveOut.Trace;

    /// <summary>
    /// The norm of A's blocks between clusters over the norm of A, both weighted by any working covariances. Above zero, the plain
    /// cluster variance is not valid.
    /// </summary>
    public double OffDiagonalShare =>
        1 - leaveOut.DiagonalSquares / leaveOut.SquaredNorm is > LeastShare and var share ? Math.Sqrt(share) : 0;

    /// <summary>The number of open ordered pairs.</summary>
    public long OpenPairs => leaveOut.OpenPairs;

    /// <summary>Whether levels were centred. See <see cref="InternalIvOptions.CenterLevel"/>.</summary>
    public bool IsLevelCentered { get; }

    /// <summary>The working second moment that was used, with its numbers if it was fitted; null for none.</summary>
    public WorkingCovariance? RegressorMoment => model.RegressorMoment;

    /// <summary>
    /// The tested regressor's instrument A′x for each row used, where x is centred if levels are, and is the first-stage fit if it has
    /// outside instruments. With one instrumented regressor, the estimate is IV of y on x with it. With weights, all three are times
    /// their roots.
    /// </summary>
    public IReadOnlyList<double> Instrument { get; }

    /// <summary>The regression, with its rows used and dropped.</summary>
    public RegressionFit Fit => model.Fit;

    /// <summary>The pattern of open pairs.</summary>
    public Exclusion Exclusion { get; }

    /// <summary>The settings used.</summary>
    public InternalIvOptions Options => model.Options;

    /// <inheritdoc/>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Headline.Warnings.Union(Ols.Warnings)];

    /// <summary>The pattern in words, as it applies to the rows used.</summary>
    internal string Allowance => field ??= Exclusion.Describe(Fit.Sample, model.Clusters);

    /// <summary>The rows used, sorted by cluster and within it by any panel's unit and time, with each one's cluster.</summary>
    internal IEnumerable<(int Row, int Cluster)> RowsByCluster =>
        model.Clusters.Members.SelectMany(
            (rows, cluster) => rows.OrderBy(row => (model.Panel?.UnitOfRow[row], model.Panel?.Times[row])).Select(row => (row, cluster))
        );

    /// <summary><see cref="Headline"/> for the tested coefficient, and a two-sided test of zero for any other instrumented one.</summary>
    /// <param name="coefficient">Its name.</param>
    /// <exception cref="InvalidInputException">It was not instrumented.</exception>
    public TestResult this[string coefficient] => tests.Resolve(coefficient).Name == Headline.Coefficient ? Headline : Test(coefficient);

    /// <summary>Tests an instrumented coefficient or a linear combination of them, with the rest estimated under the null.</summary>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="options">The hypothesis; null for zero, two-sided, at this result's level.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidInputException">One of its coefficients was not instrumented.</exception>
    public TestResult Test(LinearCombination coefficient, TestOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(coefficient);
        options ??= new TestOptions { Alpha = Options.Alpha, MaxThreads = Options.MaxThreads };
        using Work.Scope ofResult = Options.Begin(Fit, cancellationToken);
        using Work.Scope scope = options.Begin(Fit, cancellationToken);
        (string name, double[] contrast) = tests.Resolve(coefficient);
        InternalIvOptions own = Options with { NullValue = options.NullValue, Alpha = options.Alpha, Alternative = options.Alternative };
        return tests.Run(name, contrast, own).Warn(options == own ? [] : IgnoredSettings.Beyond<TestOptions>(options));
    }

    /// <summary>Tests that several instrumented coefficients or combinations are all zero.</summary>
    /// <param name="restrictions">Names, combinations, or patterns such as <c>lag(y, 1:4)</c>.</param>
    /// <exception cref="InvalidInputException">A coefficient was not instrumented, or the restrictions' variance is singular.</exception>
    [OverloadResolutionPriority(-1)]
    public JointTestResult TestJointly(params string[] restrictions) => TestJointly(restrictions, nullValues: null);

#pragma warning disable RS0026 // A list of names would not convert to a list of combinations, and the priority keeps calls unambiguous.
    /// <inheritdoc cref="TestJointly(IEnumerable{LinearCombination}, IEnumerable{double}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public JointTestResult TestJointly(
        IEnumerable<string> restrictions,
        IEnumerable<double>? nullValues = null,
        CancellationToken cancellationToken = default
    ) => TestJointly(LinearCombination.Each(restrictions), nullValues, cancellationToken);

    /// <summary>Tests several restrictions at once. The statistic is the chi-squared one over their number.</summary>
    /// <param name="restrictions">Instrumented coefficients' names, combinations or patterns, linearly independent.</param>
    /// <param name="nullValues">Their values under the null; null for zeros.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidInputException">A coefficient was not instrumented, or the restrictions' variance is singular.</exception>
    public JointTestResult TestJointly(
        IEnumerable<LinearCombination> restrictions,
        IEnumerable<double>? nullValues = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(restrictions);
        using Work.Scope scope = Options.Begin(Fit, cancellationToken);
        (string Name, double[] Contrast)[] resolved =
        [
            .. restrictions.SelectMany(restriction => restriction.Expand(Fit)).Select(tests.Resolve),
        ];
        return tests.TryJoint(resolved, JointTestResult.NullValues(nullValues, resolved.Length))
            ?? throw Guard.Invalid(
                $"The variance of {Guard.List(resolved.Select(restriction => restriction.Name))} is singular: one of them follows from the others, or there are too few clusters for them all. Test fewer restrictions at once."
            );
    }
#pragma warning restore RS0026

    /// <summary>Builds A itself, with a row and a column for each row used.</summary>
    /// <exception cref="InvalidInputException">The fit uses more than 2,000 rows.</exception>
    public Matrix<double> LeaveOutMatrix()
    {
        int count = Instrument.Count;
        return count <= MostMatrixRows
            ? CreateMatrix.DenseOfColumnArrays(Columns(Vectors.Indices(count)))
            : throw Guard.Invalid(
                $"A is built for at most {MostMatrixRows:N0} rows, and the fit uses {count:N0}. Use Instrument, which is A'x, or fit a subset."
            );
    }

    /// <summary>A table that a referee can read, in any culture.</summary>
    public override string ToString() => new InternalIvDescription(this).ToString();

    Description IDescribed.Describe() => new InternalIvDescription(this);

    /// <summary>The columns of A's square part on some of the rows used.</summary>
    internal double[][] Columns(int[] rows)
    {
        using Work.Scope scope = Options.Begin(Fit, CancellationToken.None);
        return Work.Map(rows.Length, at => Vectors.Gather(leaveOut.Apply(Vectors.Unit(Instrument.Count, rows[at])), rows));
    }

    private JointTestResult? TestAllZero()
    {
        using Work.Scope scope = Options.Begin(Fit, CancellationToken.None);
        return tests.TryJoint([.. Instrumented.Select(name => tests.Resolve(name))], new double[Instrumented.Count]);
    }
}
