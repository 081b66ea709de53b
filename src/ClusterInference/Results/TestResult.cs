using ClusterInference.Results.Descriptions;

namespace ClusterInference.Results;

/// <summary>One test of one parameter, with the confidence set that inverts it. Every method returns this shape.</summary>
[TypeFormatterSource]
public sealed record TestResult : IInferenceResult, IDescribed
{
    private readonly double? rawPValue;

    internal TestResult(string method, string coefficient, TestOptions options) =>
        (Method, Coefficient, Options) = (method, coefficient, options);

    /// <summary>The test's name for display, such as <c>IM</c> or <c>CR1</c>.</summary>
    public string Method { get; internal init; }

    /// <summary>The coefficient or linear combination tested.</summary>
    public string Coefficient { get; internal init; }

    /// <summary>The settings used: null value, level, direction and, in derived records, the seed and the method's own.</summary>
    public TestOptions Options { get; internal init; }

    /// <summary>The seed in <see cref="Options"/>, or null for a method that takes none.</summary>
    public int? Seed => (Options as SimulationOptions)?.Seed;

    /// <summary>The estimate on which the test is centred.</summary>
    public double Estimate { get; internal init; }

    /// <summary>The standard error, or null for a test that uses none.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>
    /// The test statistic at the null value. It is a t ratio, except for CRS (the mean of the clusters' evidence), two-sided
    /// internal-instrument IV (chi-squared) and Anderson–Rubin with several instruments (F, with the denominator's degrees below).
    /// </summary>
    public double Statistic { get; internal init; }

    /// <summary>The degrees of freedom of the reference distribution, or null where it has none.</summary>
    public double? DegreesOfFreedom { get; internal init; }

    /// <summary>The p-value to report. It is at most the level exactly when the null value is outside the confidence set.</summary>
    public double PValue { get; internal init; }

    /// <summary>The p-value before calibration or a floor; equal to <see cref="PValue"/> for a test that has neither.</summary>
    public double RawPValue
    {
        get => rawPValue ?? PValue;
        internal init => rawPValue = value;
    }

    /// <summary>For the sign-change test, the chance that its randomised version rejects; otherwise null.</summary>
    public double? RandomizedRejectionProbability { get; internal init; }

    /// <summary>The null values that the test does not reject.</summary>
    public ConfidenceSet ConfidenceSet { get; internal init; } = ConfidenceSet.WholeLine;

    /// <summary>Whether the null hypothesis is rejected at the level in <see cref="Options"/>.</summary>
    public bool Rejects => PValue <= Options.Alpha;

    /// <summary>The number of clusters, or null for a test that uses none.</summary>
    public int? ClusterCount { get; internal init; }

    /// <summary>The rows used; for a test on a vector of estimates, their number.</summary>
    public int Observations { get; internal init; }

    /// <summary>The rows of the data that the fit left out.</summary>
    public int DroppedRows { get; internal init; }

    /// <summary>The length of one period, such as <c>1 year in 'date'</c>, if the fit or the test counts time; otherwise null.</summary>
    public string? TimePeriod { get; internal init; }

    /// <inheritdoc/>
    public IReadOnlyList<InferenceWarning> Warnings { get; internal init; } = [];

    /// <summary>The regression behind it; null for a test on a vector of estimates.</summary>
    internal IFit? Fit { get; init; }

    internal Procedure Procedure { get; init; } = new();

    /// <summary>Whether its set is the estimate plus or minus so many standard errors.</summary>
    internal bool IsPlain => Procedure.Errors is not null;

    TestResult IInferenceResult.Headline => this;

    IReadOnlyList<TestResult> IInferenceResult.Tests => [this];

    /// <summary>Whether two results hold the same settings, numbers and warnings.</summary>
    /// <param name="other">The other result.</param>
    public bool Equals(TestResult? other) => other is not null && Key().Equals(other.Key()) && Warnings.SequenceEqual(other.Warnings);

    /// <inheritdoc/>
    public override int GetHashCode() => Key().GetHashCode();

    /// <summary>The test as a small table with its warnings, in any culture.</summary>
    public override string ToString() => new TestsDescription(this).ToString();

    Description IDescribed.Describe() => new TestsDescription(this);

    internal static IEnumerable<InferenceWarning> ClusterWarnings(int? count)
    {
        if (count <= 4)
            yield return InferenceWarning.Of(
                WarningKind.FewClusters,
                $"A test on only {count} clusters has little power and leans on normal errors."
            );
    }

    internal TestResult Warn(params IEnumerable<InferenceWarning> warnings) => this with { Warnings = [.. Warnings.Union(warnings)] };

    internal TestResult Warn(WarningKind kind, FormattableString message) => Warn(InferenceWarning.Of(kind, message));

    internal TestResult WithClusters(int? count) => (this with { ClusterCount = count }).Warn(ClusterWarnings(count));

    private object Key() =>
        (
            Method,
            Coefficient,
            Options,
            Estimate,
            StandardError,
            Statistic,
            DegreesOfFreedom,
            PValue,
            RawPValue,
            RandomizedRejectionProbability,
            ConfidenceSet,
            ClusterCount,
            Observations,
            DroppedRows,
            TimePeriod
        );
}
