using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Results.Figures;
using ClusterInference.Variance;

namespace ClusterInference.InternalInstruments;

/// <summary>The internal-instrument tests and least squares, with what the instrument allows for and what it costs.</summary>
internal sealed class InternalIvDescription(InternalIvResult result) : TestsDescription(result)
{
    // Each column of A costs a pass over all the data, so a large fit shows only its first rows.
    private const int MostDrawnRows = 2_000,
        DrawnRowsOfALargeFit = 300;

    public override string Kind => "internalIv";

    public override string Title => "Internal-instrument IV with Anderson-Rubin inference";

    // A table's notes state one hypothesis for a whole column, so every instrumented coefficient takes the headline's.
    public override IReadOnlyList<TestResult> Estimates => [.. result.Instrumented.Select(name => result.Test(name, result.Options))];

    public override IEnumerable<string> Facts =>
        [
            $"Allows for: {result.Allowance} ({Format.Count(result.OpenPairs)} open pairs).",
            .. InternalIvText.Roles(result),
            $"The first statistic is {(Options.Alternative == Alternative.TwoSided ? "chi-squared" : "normal")}, the second t.",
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
                    ["jointTest"] = result.Joint is { } joint ? JointDescription.Describe(joint) : null,
                    ["otherVariance"] = OtherVariance(result),
                }
            );

    public override IEnumerable<Fields> Rows() =>
        [
            .. base.Rows().Select((row, at) => at == 0 ? row.With(Instrument(result)) : row),
            .. InternalIvText.CoefficientRows(result).Where(test => test != Headline).Select(TestFields.Row),
        ];

    public override IEnumerable<Section> Sections =>
        InternalIvText.CoefficientRows(result) is { Length: > 0 } rows
            ? [new([InternalIvText.CoefficientsHeading], TestTable.ByCoefficient(rows), [.. InternalIvText.CoefficientNotes(result)])]
            : [];

    public override IEnumerable<Figure> Figures => [LeaveOutMatrix()];

    public MatrixFigure LeaveOutMatrix()
    {
        int total = result.Fit.Observations;
        (int Row, int Cluster)[] rows = [.. result.RowsByCluster.Take(total <= MostDrawnRows ? total : DrawnRowsOfALargeFit)];

        // Weights shrink A by an amount that means nothing.
        bool isWeighted = result.Options is not { RegressorMoment: null, ErrorCovariance: null };
        return new(result.Columns([.. rows.Select(row => row.Row)]), [.. rows.Select(row => row.Cluster)], total, isWeighted)
        {
            Caption =
                "The larger entries of the leave-out matrix A. Marks outside the diagonal blocks show how shared controls link the clusters.",
        };
    }
}
