using ClusterInference.Calibration;
using ClusterInference.Estimation;
using ClusterInference.Reports.Content;
using ClusterInference.Resampling;
using ClusterInference.Results;
using static System.FormattableString;

namespace ClusterInference.Reports.Entries;

/// <summary>Any method's tests, which go into the table of tests that all such results share.</summary>
internal class TestEntry(IInferenceResult result, RegressionFit? fit, string? label) : Entry(fit, label)
{
    public TestResult Headline { get; } = result.Headline;

    public IReadOnlyList<TestResult> Tests { get; } = [.. result.Tests];

    public override string Kind => "tests";

    // A caller's own result may leave out its tests' warnings. A calibration leaves one out on purpose.
    public override IReadOnlyList<InferenceWarning> Warnings { get; } =
        result is CalibrationResult ? result.Warnings : [.. result.Warnings.Union(result.Tests.SelectMany(test => test.Warnings))];

    public override string? TimePeriod => Headline.TimePeriod;

    // A warning about another test must not be read as one about the headline.
    public override IEnumerable<string> WarningSentences =>
        Warnings.Select(warning =>
        {
            string methods = string.Join(", ", Tests.Where(test => test.Warnings.Contains(warning)).Select(test => test.Method));
            return Headline.Warnings.Contains(warning) || warning.Message.StartsWith(methods, StringComparison.Ordinal)
                ? warning.Message
                : $"For {methods}: {warning.Message}";
        });

    public override TestOptions Options => Headline.Options;

    public override (int Used, int Dropped) Sample => (Headline.Observations, Headline.DroppedRows);

    /// <summary>The sentences under the table that say how the tests were made.</summary>
    public virtual IEnumerable<string> Facts =>
        Options switch
        {
            WildBootstrapOptions wild =>
            [
                Invariant(
                    $"{Headline.Method}: {wild.Weights} weights, null {(wild.ImposeNull ? "" : "not ")}imposed, up to {wild.Draws:N0} draws, seed {wild.Seed}."
                ),
            ],
            ResamplingOptions resampling => [Invariant($"{Headline.Method}: {resampling.Draws:N0} draws, seed {resampling.Seed}.")],
            _ => [],
        };

    /// <summary>A test's own warnings, and those of the analysis that belong to no test.</summary>
    public InferenceWarning[] WarningsOf(TestResult test) =>
        [.. test.Warnings, .. Warnings.Except(Tests.SelectMany(other => other.Warnings))];

    public override Fields Details() => new() { ["tests"] = Tests.Select(TestFields.Of) };

    public override IEnumerable<Fields> Rows() =>
        Tests.Select(test => TestFields.Row(test).With(new() { ["warnings"] = WarningsOf(test) }));
}
