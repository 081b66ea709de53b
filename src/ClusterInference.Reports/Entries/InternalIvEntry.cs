using ClusterInference.InternalInstruments;
using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>The internal-instrument tests and least squares, with what the instrument allows for and what it costs.</summary>
internal sealed class InternalIvEntry(InternalIvResult result, string? label) : TestEntry(result, result.Fit, label)
{
    public override string Kind => "internalIv";

    public override IEnumerable<string> Facts =>
        [
            $"Allows for: {result.Allowance} ({Format.Count(result.OpenPairs)} open pairs).",
            .. InternalIvText.Roles(result),
            .. InternalIvText.Recipe(result),
            InternalIvText.Information(result),
        ];

    public static Fields Instrument(InternalIvResult? result) =>
        new()
        {
            ["exclusion"] = result?.Allowance,
            ["openPairs"] = result?.OpenPairs,
            ["effectiveSampleSize"] = result?.EffectiveSampleSize,
            ["offDiagonalShare"] = result?.OffDiagonalShare,
            ["instrumented"] = result?.Instrumented,
            ["strictlyExogenous"] = result?.StrictlyExogenous,
            ["levelCentered"] = result?.IsLevelCentered,
            ["regressorMoment"] = result?.RegressorMoment?.ToString(),
        };

    public static Fields OtherVariance(InternalIvResult result) =>
        new Fields { ["variance"] = ((InternalIvOptions)result.OtherVariance.Options).Variance }.With(TestFields.Of(result.OtherVariance));

    public override Fields Details() =>
        base.Details()
            .With(Instrument(result))
            .With(
                new()
                {
                    ["coefficients"] = result.CoefficientTests.Select(TestFields.Of),
                    ["sumOfLags"] = result.SumOfLags is { } sum ? TestFields.Of(sum) : null,
                    ["jointTest"] = result.Joint is { } joint ? JointEntry.Describe(joint) : null,
                    ["otherVariance"] = OtherVariance(result),
                }
            );

    public override IEnumerable<Fields> Rows() =>
        [
            .. base.Rows().Select((row, at) => at == 0 ? row.With(Instrument(result)) : row),
            .. InternalIvText.CoefficientRows(result).Where(test => test != Headline).Select(TestFields.Row),
        ];

    public override Section? Section() =>
        InternalIvText.CoefficientRows(result) is { Length: > 0 } rows
            ? new Section([InternalIvText.CoefficientsHeading], TestTable.ByCoefficient(rows), [.. InternalIvText.CoefficientNotes(result)])
            : null;

    public override IEnumerable<Figure> Figures() =>
        [
            new(
                LeaveOutChart.Draw(result),
                "The larger entries of the leave-out matrix A. Marks outside the diagonal blocks show how shared controls link the clusters."
            ),
        ];
}
