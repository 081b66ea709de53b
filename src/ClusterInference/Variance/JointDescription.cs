using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>F tests of one hypothesis: a joint test, or the strength of a first stage.</summary>
internal sealed class JointDescription(JointTestResult[] tests, FirstStage? stage) : Description(null)
{
    public override string Kind => stage is null ? "jointTest" : "firstStage";

    public override bool IsSelfExplaining => true;

    public override IReadOnlyList<InferenceWarning> Warnings => [.. tests.SelectMany(test => test.Warnings).Distinct()];

    public override string? TimePeriod => tests[0].TimePeriod;

    public override Fields Details() => Subject().With(new() { ["fTests"] = tests.Select(Describe) });

    public override IEnumerable<Fields> Rows() => tests.Select(test => Subject().With(Describe(test)));

    public override IEnumerable<Section> Sections => [OwnTable()];

    private Section OwnTable() =>
        new(
            [
                $"{(stage is null ? "Joint test" : "First stage of " + stage.Regressor)}. Null hypothesis: {string.Join(", ", tests[0].Restrictions)}",
            ],
            new Table(
                ["Method", "F", "Restrictions", "df", "p-value"],
                tests.Select(
                    (test, at) =>
                        new[]
                        {
                            test.Method + (at == 0 ? "" : ", for comparison only"),
                            Cell.Number(test.Statistic),
                            Cell.Count(test.Restrictions.Count),
                            Cell.Figure(Format.Degrees(test.DegreesOfFreedom ?? double.PositiveInfinity)),
                            Cell.PValue(test.PValue),
                        }
                )
            ),
            stage is { IsOneOfSeveral: true } ? [stage.JointStrength] : []
        );

    public static Fields Describe(JointTestResult test) =>
        new()
        {
            ["method"] = test.Method,
            ["restrictions"] = test.Restrictions,
            ["statistic"] = test.Statistic,
            ["numeratorDegreesOfFreedom"] = test.Restrictions.Count,
            ["degreesOfFreedom"] = test.DegreesOfFreedom,
            ["pValue"] = test.PValue,
            ["warnings"] = test.Warnings,
        };

    private Fields Subject() =>
        stage is null
            ? []
            : new()
            {
                ["regressor"] = stage.Regressor,
                ["conditionalF"] = stage.ConditionalF,
                ["craggDonaldF"] = stage.CraggDonaldF,
            };
}
