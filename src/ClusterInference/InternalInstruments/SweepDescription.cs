using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Results.Figures;

namespace ClusterInference.InternalInstruments;

/// <summary>Internal-instrument tests over a range of cutoffs or lengths of feedback.</summary>
internal sealed class SweepDescription(InternalIvSweep sweep) : Description(sweep.Fit)
{
    public override string Kind => "sweep";

    public override IReadOnlyList<InferenceWarning> Warnings => sweep.Warnings;

    // A warning that arises only at some values must not be read as one about them all.
    public override IEnumerable<ScopedWarning> PrintedWarnings =>
        Warnings.Select(warning => new ScopedWarning(warning, sweep.Ols.Warnings.Contains(warning) ? null : Scope(warning)));

    public override string? TimePeriod => sweep.FirstResult?.Headline.TimePeriod ?? base.TimePeriod;

    public override TestOptions Options => sweep.Ols.Options;

    public override Fields Details() =>
        new()
        {
            ["ols"] = TestFields.Of(sweep.Ols),
            ["points"] = sweep.Points.Select(point =>
                Describe(point)
                    .With(
                        new()
                        {
                            ["test"] = point.Result is null ? null : TestFields.Of(point.Result.Headline),
                            ["otherVariance"] = point.Result is null ? null : InternalIvDescription.OtherVariance(point.Result),
                        }
                    )
            ),
        };

    public override IEnumerable<Fields> Rows() =>
        [
            .. sweep.Points.Select(point =>
                Describe(point)
                    .With(
                        point.Result is { } result
                            ? TestFields.Row(result.Headline).With(new() { ["otherVarianceSet"] = result.OtherVariance.ConfidenceSet })
                            : new() { ["coefficient"] = sweep.Ols.Coefficient, ["confidenceSet"] = "not identified" }
                    )
            ),
            TestFields.Row(sweep.Ols),
        ];

    public override IEnumerable<Section> Sections => [OwnTable()];

    private Section OwnTable()
    {
        var table = new Table(
            [
                "Reach",
                "Open pairs",
                "Effective n",
                "Estimate",
                "Std. error",
                "p-value",
                TestTable.SetHeading(sweep.Ols),
                sweep.OtherSetHeading,
            ],
            sweep.Points.Select(Row)
        );
        InternalIvResult? last = sweep.Points.LastOrDefault(point => point.Result is not null)?.Result;
        return new Section(
            ["Internal-instrument IV by the reach of the open pairs", Format.Hypothesis(sweep.Ols)],
            table,
            [
                .. last is null
                    ? []
                    : (string[])
                        [$"The last estimate allows for: {last.Allowance}.", .. InternalIvText.Roles(last), .. InternalIvText.Recipe(last)],
                $"{sweep.LeastSquaresName}: {Format.Number(sweep.Ols.Estimate)}, standard error {Format.Number(sweep.Ols.StandardError)}, {Format.Count(sweep.Ols.ClusterCount)} clusters.",
            ]
        );
    }

    public override IEnumerable<Figure> Figures => [Path()];

    public SweepFigure Path()
    {
        IEnumerable<SweepFigure.Point> points =
            from point in sweep.Points
            orderby point.Value
            select new SweepFigure.Point(
                point.Value,
                point.Result?.Headline,
                point.Result?.OtherVariance,
                point.Result?.EffectiveSampleSize
            );
        return new([.. points], sweep.Ols, sweep.LeastSquaresName, sweep.OtherSetHeading)
        {
            Caption =
                "The internal-instrument estimate and its confidence set under each variance as more pairs of rows are opened, and the information that is left.",
        };
    }

    private static Fields Describe(SweepPoint point) =>
        new Fields { ["reach"] = point.Value }.With(InternalIvDescription.Instrument(point.Result));

    private static string Reach(SweepPoint point) => FormattableString.Invariant($"{point.Value:G10}");

    private static Cell[] Row(SweepPoint point)
    {
        TestResult? test = point.Result?.Headline;
        return
        [
            Cell.Figure(Reach(point)),
            Cell.Count(point.Result?.OpenPairs),
            Cell.Fixed(point.Result?.EffectiveSampleSize, 1),
            Cell.Number(test?.Estimate),
            Cell.Number(test?.StandardError),
            Cell.PValue(test?.PValue),
            test is null ? "not identified" : Cell.Set(test.ConfidenceSet),
            point.Result is null ? "" : Cell.Set(point.Result.OtherVariance.ConfidenceSet),
        ];
    }

    private string Scope(InferenceWarning warning)
    {
        SweepPoint[] points =
        [
            .. sweep.Points.Where(point =>
                point.Result?.Warnings.Select(InternalIvSweep.Finding).Contains(InternalIvSweep.Finding(warning)) == true
            ),
        ];
        bool figuresDiffer = points.Any(point => !point.Result!.Warnings.Contains(warning));
        return $"At reach {string.Join(", ", points.Select(Reach))}{(figuresDiffer ? ", with the figures of the first" : "")}";
    }
}
