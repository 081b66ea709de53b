using ClusterInference.Reports.Content;
using ClusterInference.Results;
using ClusterInference.Variance;

namespace ClusterInference.Reports.Entries;

/// <summary>A test of every coefficient. Several of these share one table, a column each.</summary>
internal sealed class CoefficientEntry(CoefficientTable table, string? label) : Entry(table.Fit, label)
{
    public CoefficientTable Table => table;

    public override string Kind => "coefficients";

    public override IReadOnlyList<InferenceWarning> Warnings => table.Warnings;

    public override IEnumerable<string> WarningSentences => NuisanceWarnings.Condensed(table).Select(warning => warning.Message);

    public override string? TimePeriod => table.Tests[0].TimePeriod;

    public override TestOptions Options => table.Tests[0].Options;

    public string[] Facts => [.. table.Facts, Format.Hypothesis(table.Tests[0] with { Coefficient = "each coefficient" })];

    public override Fields Details() =>
        new() { ["standardErrors"] = table.StandardErrors.ToString(), ["tests"] = table.Tests.Select(TestFields.Of) };

    public override IEnumerable<Fields> Rows() =>
        table.Tests.Select(test => TestFields.Row(test).With(new() { ["standardErrors"] = table.StandardErrors.ToString() }));
}
