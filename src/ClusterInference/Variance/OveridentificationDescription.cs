using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>Hansen's J or Sargan's test.</summary>
internal sealed class OveridentificationDescription(OveridentificationResult test) : Description(null)
{
    public override string Kind => "overidentification";

    public override IReadOnlyList<InferenceWarning> Warnings => test.Warnings;

    public override Fields Details() =>
        new()
        {
            ["method"] = test.Method,
            ["statistic"] = test.Statistic,
            ["degreesOfFreedom"] = test.DegreesOfFreedom,
            ["pValue"] = test.PValue,
        };

    public override IEnumerable<Fields> Rows() => [Details().With(new() { ["warnings"] = test.Warnings })];

    public override IEnumerable<Section> Sections => [OwnTable()];

    private Section OwnTable() =>
        new(
            ["Overidentification. Null hypothesis: the instruments agree"],
            new Table(
                ["Method", "Chi-squared", "df", "p-value"],
                [
                    [test.Method, Cell.Number(test.Statistic), Cell.Count(test.DegreesOfFreedom), Cell.PValue(test.PValue)],
                ]
            ),
            []
        );
}
