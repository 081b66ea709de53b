using ClusterInference.Reports.Drawing;
using ClusterInference.Results.Figures;

namespace ClusterInference.Reports.Charts;

/// <summary>Empirical and fitted correlation by distance.</summary>
internal static class CorrelogramChart
{
    public static string Draw(CorrelogramFigure figure)
    {
        (string distance, string subject, (double Distance, double Empirical, double Fitted)[] bins) = figure;
        Axis across = Axis.Around(distance, bins.Select(bin => bin.Distance), margin: 0.04, fromZero: true);
        Axis up = Axis.Around("Correlation of the " + subject, bins.SelectMany(bin => new[] { bin.Empirical, bin.Fitted }).Append(0));

        var svg = new Svg(640, 380, "Empirical and fitted correlation by distance");
        (Marker dot, Pen line, double left) = (new(Marker.Circle, Palette.Ink, Palette.Paper), new(Palette.Blue, 2), Panel.Gutter(up));
        double top = new Legend().Add("Empirical", null, dot).Add("Fitted", line).Draw(svg, left, 616);
        Panel panel = new Panel(svg, across, up, left, top, 616, 380 - Panel.Foot).Frame();
        panel.Horizontal("zero", Pen.Reference, 0);
        panel.Curve("fitted", line, bins.Select(bin => (bin.Distance, bin.Fitted)));
        if (bins is [var only])
            panel.Points("fitted", Palette.Series[0].Marker, (only.Distance, only.Fitted));
        panel.Points("empirical", dot, bins.Select(bin => (bin.Distance, bin.Empirical)));
        return svg.ToString();
    }
}
