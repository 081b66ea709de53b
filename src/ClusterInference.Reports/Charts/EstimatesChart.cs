using ClusterInference.Reports.Content;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Results.Figures;

namespace ClusterInference.Reports.Charts;

/// <summary>Each cluster's estimate, over the band of a test's confidence set.</summary>
internal static class EstimatesChart
{
    private const double Right = 620,
        Bottom = 340;
    private const int MostLabels = 40;

    public static string Draw(EstimatesFigure estimates)
    {
        TestResult? test = estimates.Test;
        int count = estimates.Estimates.Count,
            stride = (count + MostLabels - 1) / MostLabels;

        // A band that meets the frame could be taken for a cropped one, so an unbounded set also gets its arrows, in a column of its own.
        double arrowRoom = test is { ConfidenceSet.IsBounded: false } ? 0.05 * count : 0;
        var across = new Axis(
            "Cluster",
            -0.6,
            count - 0.4 + arrowRoom,
            [
                .. Enumerable
                    .Range(0, count)
                    .Where(at => at % stride == 0)
                    .Select(at => ((double)at, UserText.Shorten(estimates.Labels[at], 14))),
            ]
        );
        Axis up = Axis.Around(
            "Coefficient of " + estimates.Coefficient,
            [.. estimates.Estimates.OfType<double>(), .. test is null ? [] : IntervalChart.Values(test)],
            margin: 0.1
        );
        double slantedRoom = (across.TickWidth + 5) * across.Ticks.Length > Right - Panel.Gutter(up) ? across.TickWidth * 0.87 : 0;
        double left = Math.Max(Panel.Gutter(up), slantedRoom * 0.6);
        var svg = new Svg(Right + 20, Bottom + Panel.Foot + slantedRoom, $"Estimates of {estimates.Coefficient} by cluster");

        Marker dot = new(Marker.Circle, Palette.Ink),
            cross = new(Marker.Cross, Palette.Vermilion);
        Legend legend = new Legend().Add("Cluster estimate", null, dot);
        if (estimates.Estimates.Contains(null))
            legend.Add("Not identified", null, cross);
        if (test is not null)
        {
            string set =
                Format.Percent(1 - test.Options.Alpha)
                + " confidence set"
                + (
                    test.ConfidenceSet.IsEmpty ? ": empty"
                    : test.ConfidenceSet.IsBounded ? ""
                    : ", unbounded"
                );
            legend
                .Add(test.Method + " estimate", Palette.Series[0].Pen)
                .Add(set, new Pen(Palette.Band, 12))
                .Add("Null value", Pen.Reference);
        }

        var panel = new Panel(svg, across, up, left, legend.Draw(svg, left, Right + 16), Right, Bottom);
        foreach (Interval piece in test?.ConfidenceSet.Intervals ?? [])
            svg.Box("band", left, panel.Y(piece.Upper), Right, panel.Y(piece.Lower), Palette.Band);
        panel.Frame(slantedRoom, grid: test is null);
        if (test is not null)
        {
            panel.Horizontal("null", Pen.Reference, test.Options.NullValue);
            if (double.IsFinite(test.Estimate))
                panel.Horizontal("overall", Palette.Series[0].Pen, test.Estimate);
            if (arrowRoom > 0)
                panel.Set(test.ConfidenceSet, across.High - arrowRoom / 2, upright: true, Palette.Series[0].Pen);
        }

        panel.Points("estimate", dot, estimates.Estimates.Select((estimate, at) => ((double)at, estimate ?? double.NaN)));
        svg.Markers(
            "missing",
            cross,
            Enumerable.Range(0, count).Where(at => estimates.Estimates[at] is null).Select(at => (panel.X(at), Bottom - 9))
        );
        return svg.ToString();
    }
}
