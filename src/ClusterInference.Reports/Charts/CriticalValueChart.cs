using ClusterInference.Numerics;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Results.Figures;

namespace ClusterInference.Reports.Charts;

/// <summary>Subsampling's critical values by subsample size, against the normal one.</summary>
internal static class CriticalValueChart
{
    public static string Draw(CriticalValueFigure figure)
    {
        (TestOptions options, (string Name, (double X, double Y)[] Points)[] tails, int chosenSize) = figure;
        double normal = Tails.StudentTCritical(options.TailLevel, double.PositiveInfinity);
        Axis across = Axis.Around("Clusters in each subsample, b", tails[0].Points.Select(point => point.X), ticks: 8, whole: true);
        Axis up = Axis.Around(
            $"Critical value at the {Format.Percent(options.Alpha)} level",
            tails.SelectMany(tail => tail.Points).Select(point => point.Y).Append(normal),
            margin: 0.12
        );

        var svg = new Svg(640, 380, "Critical values by subsample size");
        var legend = new Legend();
        var chosen = new Pen(Palette.Ink, 1.2, "1.5 3");
        foreach ((int at, (string name, _)) in tails.Index())
            legend.Add(name, Palette.Series[at].Pen, Palette.Series[at].Marker);
        legend.Add("Normal", Pen.Reference).Add($"b = {Format.Count(chosenSize)}, used", chosen);
        if (tails.SelectMany(tail => tail.Points).Any(point => double.IsInfinity(point.Y)))
            legend.Add("Infinite", null, new(Marker.Up, Palette.Blue));
        Panel panel = new Panel(svg, across, up, Panel.Gutter(up), legend.Draw(svg, Panel.Gutter(up), 620), 620, 380 - Panel.Foot).Frame();
        panel.Horizontal("normal", Pen.Reference, normal);
        panel.Vertical("chosen", chosen, chosenSize);
        foreach ((int at, (_, (double X, double Y)[] points)) in tails.Index())
        {
            (Pen pen, Marker marker) = Palette.Series[at];
            panel.Curve("critical-line", pen, points);
            panel.Points("critical", marker, points);
            foreach ((double size, double value) in points.Where(point => double.IsInfinity(point.Y)))
                svg.Markers("arrow", new(value > 0 ? Marker.Up : Marker.Down, pen.Colour), (panel.X(size), panel.Y(value)));
        }

        return svg.ToString();
    }
}
