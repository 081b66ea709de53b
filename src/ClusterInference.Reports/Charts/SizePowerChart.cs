using ClusterInference.Calibration;
using ClusterInference.FewClusters;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;

namespace ClusterInference.Reports.Charts;

/// <summary>Simulated size and power by number of clusters, in two panels.</summary>
internal static class SizePowerChart
{
    private const double Width = 640,
        Height = 340;

    public static string Draw(CalibrationResult result)
    {
        TestForm form = result.Details[0].Chosen.Form;
        Candidate[] candidates =
        [
            .. result.Candidates.Where(candidate => candidate.Form == form).OrderBy(candidate => candidate.Partition.ClusterCount),
        ];
        IGrouping<FewClusterMethod, Candidate>[] methods =
        [
            .. candidates
                .GroupBy(candidate => candidate.Method)
                .Where(method => method.Any(candidate => candidate.Power is not null))
                .OrderBy(method => method.Key),
        ];
        Axis across = Axis.Around("Number of clusters G", candidates.Select(Count), whole: true);
        Axis sizes = Axis.Around(
            "Size before calibration",
            candidates.Select(candidate => candidate.NominalSize ?? 0).Append(result.Options.Alpha),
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
        foreach (FewClusterMethod method in methods.Select(method => method.Key))
            legend.Add(
                method.Label(form, instrumented: false),
                Palette.Series[(int)method].Pen,
                Palette.Series[(int)method].Marker
            );
        double top = legend
            .Add(Format.Percent(result.Options.Alpha) + " level", Pen.Reference)
            .Add("Chosen", null, ring)
            .Draw(svg, Panel.Gutter(sizes), Width - 12);
        Panel size = new Panel(svg, across, sizes, Panel.Gutter(sizes), top, Width / 2 - 12, Height - Panel.Foot).Frame();
        Panel power = new Panel(svg, across, powers, Width / 2 + Panel.Gutter(powers), top, Width - 12, Height - Panel.Foot).Frame();

        size.Horizontal("level", Pen.Reference, result.Options.Alpha);
        foreach (IGrouping<FewClusterMethod, Candidate> method in methods)
        {
            Series(size, "size", method, candidate => candidate.NominalSize);
            Series(power, "power", method, candidate => candidate.Power);
        }

        power.Points(
            "chosen",
            ring,
            result
                .Details.Select(test => test.Chosen)
                .Where(chosen => chosen.Form == form)
                .Select(chosen => (Count(chosen), chosen.Power!.Value))
        );
        return svg.ToString();
    }

    private static double Count(Candidate candidate) => candidate.Partition.ClusterCount;

    private static void Series(Panel panel, string role, IGrouping<FewClusterMethod, Candidate> method, Func<Candidate, double?> rate)
    {
        (double, double)[] points = [.. method.Select(candidate => (Count(candidate), rate(candidate) ?? double.NaN))];
        panel.Curve(role + "-line", Palette.Series[(int)method.Key].Pen, points);
        panel.Points(role, Palette.Series[(int)method.Key].Marker, points);
    }
}
