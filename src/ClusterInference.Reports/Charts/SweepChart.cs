using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Results.Figures;

namespace ClusterInference.Reports.Charts;

/// <summary>The estimate and its confidence sets under both variances at each value of a sweep, over a panel of the effective sample size.</summary>
internal static class SweepChart
{
    private const double Right = 616,
        Split = 310,
        Height = 480;

    // The second set stands this many pixels to the right of the first.
    private const double Offset = 9;

    private static readonly Pen OtherPen = new(Palette.Green, 1.2, "4 2");

    public static string Draw(SweepFigure sweep, string? axisLabel)
    {
        SweepFigure.Point[] points = sweep.Points;
        TestResult[] tests = [.. points.Select(point => point.Test).OfType<TestResult>()];
        TestResult[] others = [.. points.Select(point => point.Other).OfType<TestResult>()];
        Axis across = Axis.Around(
            axisLabel ?? "Reach of the open pairs (distance or periods)",
            points.Select(point => point.Value),
            whole: points.All(point => double.IsInteger(point.Value))
        );
        Axis up = Axis.Around(
            "Coefficient of " + sweep.Benchmark.Coefficient,
            [sweep.Benchmark.Estimate, sweep.Benchmark.Options.NullValue, .. tests.Concat(others).SelectMany(IntervalChart.Values)],
            margin: 0.1
        );
        Axis sizes = Axis.Around("Effective n", points.Select(point => point.EffectiveSize ?? 0), ticks: 3, margin: 0.15, fromZero: true);

        var svg = new Svg(640, Height, "Internal-instrument estimates by the reach of the open pairs");
        (Pen pen, Marker dot) = Palette.Series[0];
        (Pen ols, Marker cross, Marker empty) = (
            new(Palette.Vermilion, 1.6, "2 2"),
            new(Marker.Cross, Palette.Ink),
            dot with
            {
                Fill = Palette.Paper,
            }
        );
        Legend legend = new Legend()
            .Add($"Estimate and {Format.Percent(1 - sweep.Benchmark.Options.Alpha)} confidence set", pen, dot)
            .Add(sweep.OtherName, OtherPen)
            .Add(sweep.BenchmarkName, ols)
            .Add("Null value", Pen.Reference);
        if (tests.Any(test => test.ConfidenceSet.IsEmpty))
            legend.Add("Empty set", null, empty);
        if (tests.Length < points.Length)
            legend.Add("Not identified", null, cross);

        double left = Math.Max(Panel.Gutter(up), Panel.Gutter(sizes));
        Panel panel = new Panel(svg, across with { Label = "" }, up, left, legend.Draw(svg, left, Right + 20), Right, Split).Frame();
        panel.Horizontal("null", Pen.Reference, sweep.Benchmark.Options.NullValue);
        panel.Horizontal("ols", ols, sweep.Benchmark.Estimate);
        foreach (SweepFigure.Point point in points)
        {
            if (point.Test is { } test)
            {
                Panel beside = panel with { Left = panel.Left + Offset, Right = panel.Right + Offset };
                beside.Set(point.Other!.ConfidenceSet, point.Value, upright: true, OtherPen, "other-");
                panel.Set(test.ConfidenceSet, point.Value, upright: true, pen);
                panel.Points("estimate", test.ConfidenceSet.IsEmpty ? empty : dot, (point.Value, test.Estimate));
            }
            else
            {
                svg.Markers("missing", cross, (panel.X(point.Value), Split - 9));
            }
        }

        Panel below = new Panel(svg, across, sizes, left, Split + 34, Right, Height - Panel.Foot).Frame();
        (double, double)[] effective = [.. points.Select(point => (point.Value, point.EffectiveSize ?? double.NaN))];
        below.Curve("effective-line", Pen.Axis, effective);
        below.Points("effective", new(Marker.Circle, Palette.Ink, Palette.Paper), effective);
        return svg.ToString();
    }
}
