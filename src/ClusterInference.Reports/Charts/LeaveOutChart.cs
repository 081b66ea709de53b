using System.Text;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;
using ClusterInference.Results.Figures;

namespace ClusterInference.Reports.Charts;

/// <summary>Where the leave-out matrix A has its larger entries, with rows and columns sorted by cluster.</summary>
internal static class LeaveOutChart
{
    // More rows than this share a cell, which shows its largest entry.
    private const int MostCells = 400;
    private const double Side = 480;

    private static readonly (string Role, double Above, string Colour)[] Bands = [("small", 0.01, "#8ecaf0"), ("large", 0.1, "#a63603")];

    public static string Draw(MatrixFigure figure)
    {
        (double[][] columns, int[] rows, int total, bool weighted) = figure;
        string extent = rows.Length < total ? $", first {Format.Count(rows.Length)} of {Format.Count(total)}" : "";
        Axis across = Axis.Between($"Row of the error, sorted by cluster{extent}", 0.5, rows.Length + 0.5, 6, whole: true);

        // A matrix is read downwards, so the vertical axis holds the rows' negatives.
        var down = new Axis("Row of the regressor", -across.High, -across.Low, [.. across.Ticks.Select(tick => (-tick.Value, tick.Text))]);
        double left = Panel.Gutter(down),
            right = left + Side;
        var svg = new Svg(right + 24, Side + Panel.Foot + 54, "The larger entries of the leave-out matrix");
        var outline = new Pen("#777777", 0.6);
        var legend = new Legend();

        string measure = weighted ? "of the largest" : "in size";
        foreach ((_, double above, string colour) in Bands)
            legend.Add(FormattableString.Invariant($"Above {above} {measure}"), null, new Marker(Marker.Square, colour));
        double top = legend.Add("Cluster", outline).Draw(svg, left, right);
        var panel = new Panel(svg, across, down, left, top, right, top + Side);

        double[,] largest = Cells(columns);
        double unit = weighted ? largest.Cast<double>().Max() : 1;
        foreach ((string role, double above, string colour) in Bands)
            svg.Path(role, Runs(panel, largest, unit * above), null, colour, " shape-rendering=\"crispEdges\"");
        svg.Path("cluster", Outlines(panel, rows), outline);
        panel.Frame(grid: false);
        return svg.ToString();
    }

    private static double[,] Cells(double[][] columns)
    {
        int count = columns.Length,
            cells = Math.Min(count, MostCells);
        var largest = new double[cells, cells];
        for (int j = 0; j < count; j++)
        {
            for (int i = 0; i < count; i++)
            {
                ref double cell = ref largest[i * cells / count, j * cells / count];
                cell = Math.Max(cell, Math.Abs(columns[j][i]));
            }
        }

        return largest;
    }

    /// <summary>One rectangle for each unbroken run of cells above a bound.</summary>
    private static string Runs(Panel panel, double[,] largest, double above)
    {
        // An entry such as 1/10 must not change colour with its last bit.
        double bound = above * (1 + 1e-9);
        int cells = largest.GetLength(0);
        var path = new StringBuilder();
        for (int i = 0; i < cells; i++)
        {
            for (int start = 0, end = 0; start < cells; start = ++end)
            {
                while (end < cells && largest[i, end] > bound)
                    end++;
                if (end > start)
                    path.Append(Rectangle(panel, cells, start..end, i..(i + 1)));
            }
        }

        return path.ToString();
    }

    /// <summary>The diagonal blocks that are large enough for an outline not to hide them.</summary>
    private static string Outlines(Panel panel, int[] clusters)
    {
        const double LeastPixels = 8;
        var path = new StringBuilder();
        int start = 0;
        foreach ((_, int size) in clusters.CountBy(cluster => cluster))
        {
            if (Side * size / clusters.Length >= LeastPixels)
                path.Append(Rectangle(panel, clusters.Length, start..(start + size), start..(start + size)));
            start += size;
        }

        return path.ToString();
    }

    private static string Rectangle(Panel panel, int cells, Range columns, Range rows)
    {
        (double left, double right) = (panel.Left + Side * columns.Start.Value / cells, panel.Left + Side * columns.End.Value / cells);
        (double top, double bottom) = (panel.Top + Side * rows.Start.Value / cells, panel.Top + Side * rows.End.Value / cells);
        return $"M{Svg.Number(left)} {Svg.Number(top)}H{Svg.Number(right)}V{Svg.Number(bottom)}H{Svg.Number(left)}z";
    }
}
