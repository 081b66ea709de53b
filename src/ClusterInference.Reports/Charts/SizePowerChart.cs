using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Results.Figures;

namespace ClusterInference.Reports.Charts;

/// <summary>Simulated size and power by number of clusters, in two panels.</summary>
internal static class SizePowerChart
{
    private const double Width = 640,
        Height = 340;

    public static string Draw(SizePowerFigure figure)
    {
        SizePowerFigure.Point[] candidates = [.. figure.Tests.SelectMany(test => test.Points)];
        Axis across = Axis.Around("Number of clusters G", candidates.Select(candidate => (double)candidate.Clusters), whole: true);
        Axis sizes = Axis.Around(
            "Size before calibration",
            candidates.Select(candidate => candidate.Size ?? 0).Append(figure.Alpha),
            ticks: 5,
            fromZero: true
        );
        Axis powers = Axis.Around(
            "Mean power after calibration",
            candidates.Select(candidate => candidate.Power ?? 0),
            ticks: 5,
            margin: 0.08,
            fromZero: true
        );

        var svg = new Svg(Width, Height, "Simulated size and power by number of clusters");
        var legend = new Legend();
        Marker ring = new(Marker.Ring, Palette.Ink, "none");
        foreach (SizePowerFigure.Curve test in figure.Tests)
            legend.Add(test.Label, Palette.Series[test.Style].Pen, Palette.Series[test.Style].Marker);
        double top = legend
            .Add(Format.Percent(figure.Alpha) + " level", Pen.Reference)
            .Add("Chosen", null, ring)
            .Draw(svg, Panel.Gutter(sizes), Width - 12);
        Panel size = new Panel(svg, across, sizes, Panel.Gutter(sizes), top, Width / 2 - 12, Height - Panel.Foot).Frame();
        Panel power = new Panel(svg, across, powers, Width / 2 + Panel.Gutter(powers), top, Width - 12, Height - Panel.Foot).Frame();

        size.Horizontal("level", Pen.Reference, figure.Alpha);
        foreach (SizePowerFigure.Curve test in figure.Tests)
        {
            Series(size, "size", test, candidate => candidate.Size);
            Series(power, "power", test, candidate => candidate.Power);
        }

        power.Points(
            "chosen",
            ring,
            candidates.Where(point => point.IsChosen).Select(point => ((double)point.Clusters, point.Power!.Value))
        );
        return svg.ToString();
    }

    private static void Series(Panel panel, string role, SizePowerFigure.Curve test, Func<SizePowerFigure.Point, double?> rate)
    {
        (double, double)[] points = [.. test.Points.Select(point => ((double)point.Clusters, rate(point) ?? double.NaN))];
        panel.Curve(role + "-line", Palette.Series[test.Style].Pen, points);
        panel.Points(role, Palette.Series[test.Style].Marker, points);
    }
}
