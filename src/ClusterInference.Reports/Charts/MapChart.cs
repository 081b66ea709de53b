using ClusterInference.Data;
using ClusterInference.Reports.Content;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Spatial;
using Dot = (double X, double Y);

namespace ClusterInference.Reports.Charts;

/// <summary>Places coloured by cluster. Each cluster also has an outline and a label, so that the map reads without colour.</summary>
internal static class MapChart
{
    private const int MostDots = 12_000;

    public static string Draw(Sites sites, Partition partition, Locations locations)
    {
        var map = new MapProjection(sites, AxisNames(locations));
        double left = Panel.Gutter(map.Up),
            top = 14,
            right = left + map.Width;
        var svg = new Svg(
            Math.Ceiling(right + Math.Max(16, map.Across.TickWidth / 2)),
            Math.Ceiling(top + map.Height + Panel.Foot),
            $"Map of {Format.Count(sites.PlaceCount)} places in {Format.Count(partition.ClusterCount)} clusters"
        );
        Panel panel = new Panel(svg, map.Across, map.Up, left, top, right, top + map.Height).Frame(grid: false);

        (List<Dot>[] clusters, double spacing) = Thinned(
            [.. sites.PlaceOfRow.Select(place => (panel.X(map.East[place]), panel.Y(map.North[place])))],
            partition
        );
        Dot[] centres = Array.ConvertAll(clusters, Centre);
        int[] colours = Colours(centres);
        double size = Math.Max(spacing, Math.Clamp(0.42 * Math.Sqrt(map.Width * map.Height / sites.PlaceCount), 2, 7));
        foreach ((int cluster, List<Dot> dots) in clusters.Index())
        {
            // A very short stroke with round ends is the smallest way to write a dot.
            string data = string.Concat(dots.Select(dot => Svg.Through([dot]) + "h.01"));
            svg.Path("places", data, new Pen(Palette.Areas[colours[cluster]], size), extra: " stroke-linecap=\"round\"");
        }

        foreach (List<Dot> dots in clusters)
            svg.Path("outline", Svg.Through(Hull(dots)) + "z", new Pen(Palette.Ink, 0.8));
        foreach ((int cluster, (double x, double y)) in centres.Index())
        {
            string label = UserText.Shorten(partition.Labels[cluster], 12);
            double half = Svg.TextWidth(label) / 2 + 5;
            svg.Box("badge", x - half, y - 9, x + half, y + 9, Palette.Paper, new Pen(Palette.Ink, 0.8));
            svg.Text("cluster", x, y, label, bold: true);
        }

        return svg.ToString();
    }

    private static (string, string) AxisNames(Locations locations) =>
        locations.AxisNames.ToArray() is [string across, string up] ? (across, up) : ("coordinate 1", "coordinate 2");

    /// <summary>Keeps one dot of each cluster in each cell of a grid, which is made coarser until few enough are left.</summary>
    private static (List<Dot>[] Clusters, double Spacing) Thinned(Dot[] rows, Partition partition)
    {
        for (double spacing = 0.5; ; spacing *= 1.25)
        {
            List<Dot>[] clusters = [.. partition.Sizes.Select(_ => new List<Dot>())];
            var taken = new HashSet<(int, int, int)>();
            for (int at = 0; at < rows.Length && taken.Count <= MostDots; at++)
            {
                // A prime stride, so that rows sorted by place do not always offer a cell's corner first.
                int row = (int)(at * (long)int.MaxValue % rows.Length);
                if (taken.Add((partition.Codes[row], (int)(rows[row].X / spacing), (int)(rows[row].Y / spacing))))
                    clusters[partition.Codes[row]].Add(rows[row]);
            }

            if (taken.Count <= MostDots)
                return (clusters, spacing);
        }
    }

    /// <summary>The mean, unless that is far from every dot, as for a cluster in two parts.</summary>
    private static Dot Centre(List<Dot> dots)
    {
        Dot mean = (dots.Average(dot => dot.X), dots.Average(dot => dot.Y)),
            nearest = dots.MinBy(dot => Distance(dot, mean));
        return Distance(mean, nearest) < 40 ? mean : nearest;
    }

    /// <summary>Gives each cluster in turn the colour whose nearest use is farthest away.</summary>
    private static int[] Colours(Dot[] centres)
    {
        var colours = new int[centres.Length];
        for (int cluster = 0; cluster < centres.Length; cluster++)
        {
            colours[cluster] = Enumerable
                .Range(0, Palette.Areas.Count)
                .MaxBy(colour =>
                    Enumerable
                        .Range(0, cluster)
                        .Where(other => colours[other] == colour)
                        .Select(other => Distance(centres[other], centres[cluster]))
                        .DefaultIfEmpty(double.PositiveInfinity)
                        .Min()
                );
        }

        return colours;
    }

    /// <summary>The convex hull, by Andrew's monotone chain.</summary>
    private static Dot[] Hull(List<Dot> dots)
    {
        static List<Dot> Chain(IEnumerable<Dot> ordered)
        {
            List<Dot> chain = [];
            foreach (Dot next in ordered)
            {
                while (
                    chain is [.., var before, var last]
                    && (last.X - before.X) * (next.Y - before.Y) <= (last.Y - before.Y) * (next.X - before.X)
                )
                    chain.RemoveAt(chain.Count - 1);
                chain.Add(next);
            }

            return chain;
        }

        return [.. Chain(dots.Order()), .. Chain(dots.OrderDescending()).Skip(1).SkipLast(1)];
    }

    private static double Distance(Dot first, Dot second) => double.Hypot(first.X - second.X, first.Y - second.Y);
}
