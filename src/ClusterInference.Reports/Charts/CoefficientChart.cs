using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Reports.Content;
using ClusterInference.Reports.Drawing;
using ClusterInference.Reports.Journal;
using ClusterInference.Results;

namespace ClusterInference.Reports.Charts;

/// <summary>Some coefficients of one or more models with their confidence sets: at their levels in an event study, and otherwise in a row.</summary>
internal sealed class CoefficientChart
{
    private const int MostCoefficients = 200;
    private const double Right = 616,
        PanelBottom = 330,
        ModelGap = 8;

    private readonly TableDesign design;
    private readonly Labels labels;
    private readonly string[] names;

    // For the dummies of one numeric category: its variable, and each coefficient's level.
    private readonly (string Variable, double[] Levels)? timeline;

    public CoefficientChart(TableDesign design, string pattern)
    {
        (this.design, labels, names) = (design, new Labels(design), [.. design.Matching(pattern)]);
        if (names.Length > MostCoefficients || design.Columns.Length > Palette.Series.Count)
            throw Guard.Invalid(
                $"A plot can tell apart {MostCoefficients} coefficients of {Palette.Series.Count} models, and this has {names.Length:N0} of {design.Columns.Length}. Draw fewer."
            );
        (string Variable, double Level)[][] found =
        [
            .. names.Select(name =>
                TermNames
                    .Factors(name)
                    .Select(Labels.AsDummy)
                    .Select(dummy => (dummy?.Variable ?? "", Level: ToNumber(dummy?.Level)))
                    .Where(dummy => double.IsFinite(dummy.Level))
                    .ToArray()
            ),
        ];
        if (
            Array.TrueForAll(found, own => own is [var only] && only.Variable == found[0][0].Variable)
            && found.DistinctBy(own => own[0].Level).Count() == names.Length
        )
            timeline = (found[0][0].Variable, [.. found.Select(own => own[0].Level)]);
    }

    public string Draw(string? axisLabel, string? valueLabel)
    {
        TestResult[] tests = [.. design.Columns.SelectMany(column => names.Select(name => column.Find(name))).OfType<TestResult>()];
        (double[] positions, double[] references) = (timeline?.Levels ?? [.. names.Select((_, at) => (double)at)], References());
        Axis across = timeline is var (variable, levels)
            ? Axis.Around(
                    axisLabel ?? labels.Of(variable),
                    [.. levels, .. references],
                    ticks: 10,
                    whole: Array.TrueForAll(levels, double.IsInteger)
                )
                .AsLevels()
            : new Axis(
                axisLabel ?? "",
                -0.6,
                names.Length - 0.4,
                [.. names.Select((name, at) => ((double)at, UserText.Shorten(labels.Of(name), 28)))]
            );
        string[] outcomes = [.. design.Columns.Select(column => labels.Of(column.Fit.Model.Terms.Outcome.Name)).Distinct()];
        Axis up = Axis.Around(
            valueLabel ?? (outcomes is [string only] ? "Effect on " + only : "Coefficient"),
            tests.SelectMany(IntervalChart.Values).Append(0)
        );

        double left = Panel.Gutter(up),
            slanted = timeline is null && across.TickWidth + 8 > (Right - left) / names.Length ? 0.87 * across.TickWidth : 0;
        var svg = new Svg(640, PanelBottom + Panel.Foot + slanted, "Coefficients and their confidence sets");
        var hollow = new Marker(Marker.Circle, Palette.Ink, Palette.Paper);
        var legend = new Legend();
        foreach ((int at, ModelColumn column) in design.Columns.Index())
        {
            TestResult[] own = [.. names.Select(name => column.Find(name)).OfType<TestResult>().DefaultIfEmpty(column.Lines[0].Tests[0])];
            string level = $"{Format.Percent(1 - own[0].Options.Alpha)} set ({InferenceLine.Methods(own, labels)})";
            legend.Add(
                UserText.Shorten(
                    design.Columns.Length == 1 ? "Estimate and " + level : $"{column.Heading ?? TableDesign.Number(at)}: {level}",
                    70
                ),
                Palette.Series[at].Pen,
                Palette.Series[at].Marker
            );
        }

        if (references.Length > 0)
            legend.Add("Reference", null, hollow);
        Panel panel = new Panel(svg, across, up, left, legend.Draw(svg, left, Right + 20), Right, PanelBottom).Frame(slanted);
        panel.Horizontal("null", Pen.Reference, 0);
        panel.Points("reference", hollow, references.Select(level => (level, 0.0)));
        foreach ((int at, ModelColumn column) in design.Columns.Index())
        {
            double shift = ModelGap * (at - (design.Columns.Length - 1) / 2.0);
            Panel beside = panel with { Left = panel.Left + shift, Right = panel.Right + shift };
            foreach ((string name, double position) in names.Zip(positions))
            {
                if (column.Find(name) is not { } test)
                    continue;
                beside.Set(test.ConfidenceSet, position, upright: true, Palette.Series[at].Pen);
                beside.Points("estimate", Palette.Series[at].Marker, (position, test.Estimate));
            }
        }

        WarningBand.Draw(svg, tests, design.Hidden);
        return svg.ToString();
    }

    private static double ToNumber(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

    /// <summary>The reference levels among or next to those drawn. A distant one, such as a code for the never treated, is no period.</summary>
    private double[] References()
    {
        if (timeline is not var (variable, levels))
            return [];
        double[] sorted = [.. levels.Order()];
        double step = sorted.Zip(sorted.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Max();
        IEnumerable<double> named =
            from column in design.Columns
            from regressor in column.Fit.Model.Terms.Regressors
            where names.Contains(regressor.Name)
            from factor in regressor.Lineage.Factors
            where factor.Text == variable
            from level in Evaluator.CategoriesIn(factor)?.References ?? []
            select ToNumber(level);
        return [.. named.Distinct().Where(level => level >= sorted[0] - step && level <= sorted[^1] + step)];
    }
}
