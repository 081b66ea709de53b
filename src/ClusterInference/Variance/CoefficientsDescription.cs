using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>A test of every coefficient. Several of these share one table, a column each.</summary>
internal sealed class CoefficientsDescription(CoefficientTable table) : Description(table.Fit)
{
    public override string Kind => "coefficients";

    public override IReadOnlyList<InferenceWarning> Warnings => table.Warnings;

    public override IEnumerable<ScopedWarning> PrintedWarnings => NuisanceWarnings.Condensed(table);

    public override IReadOnlyList<TestResult> Coefficients => table.Tests;

    public override IReadOnlyList<TestResult> Estimates => table.Tests;

    public override string CoefficientsMethod => table.StandardErrors.Name;

    public override string? TimePeriod => table.Tests[0].TimePeriod;

    public override TestOptions Options => table.Tests[0].Options;

    public override IEnumerable<string> Facts =>
        [.. table.Facts, Format.Hypothesis(table.Tests[0] with { Coefficient = "each coefficient" })];

    public override Fields Details() =>
        new() { ["standardErrors"] = table.StandardErrors.ToString(), ["tests"] = table.Tests.Select(TestFields.Of) };

    public override IEnumerable<Fields> Rows() =>
        table.Tests.Select(test => TestFields.Row(test).With(new() { ["standardErrors"] = table.StandardErrors.ToString() }));

    public override IReadOnlyList<(string Regressor, double F, double? ConditionalF)> FirstStages() =>
        table.IsCalibrated || !table.Fit.Model.IsInstrumented
            ? []
            : [.. table.FirstStages().Select(stage => (stage.Regressor, stage.Robust.Statistic, stage.ConditionalF))];

    public override (double PValue, InferenceWarning[] Warnings)? Overidentification()
    {
        if (table.IsCalibrated || table.Fit.InstrumentNames.Count == table.Fit.EndogenousNames.Count)
            return null;
        OveridentificationResult test = table.Overidentification();
        return (test.PValue, [.. test.Warnings.Except(table.Warnings)]);
    }
}
