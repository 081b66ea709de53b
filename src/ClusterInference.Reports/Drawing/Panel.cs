using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Drawing;

/// <summary>A rectangle of a figure with two axes. Its methods take values, not pixels.</summary>
internal sealed record Panel(Svg Svg, Axis Across, Axis Up, double Left, double Top, double Right, double Bottom)
{
    /// <summary>The room that the horizontal axis needs under the panel.</summary>
    public const double Foot = 50;

    /// <summary>The room that a vertical axis needs left of the panel.</summary>
    public static double Gutter(Axis up) => up.TickWidth + 40;

    public double X(double value) => Left + (Right - Left) * Across.Share(value);

    public double Y(double value) => Bottom - (Bottom - Top) * Up.Share(value);

    /// <summary>Draws the grid, axes, ticks and labels. With slanted room, the horizontal ticks' texts are turned to fit in it.</summary>
    public Panel Frame(double slantedRoom = 0, bool grid = true)
    {
        foreach ((double value, string text) in Up.Ticks)
        {
            if (grid)
                Svg.Line("grid", Pen.Grid, (Left, Y(value)), (Right, Y(value)));
            Svg.Line("y-tick", Pen.Axis, (Left - 5, Y(value)), (Left, Y(value)));
            Svg.Text("y-value", Left - 8, Y(value), text, Anchor.End);
        }

        foreach ((double value, string text) in Across.Ticks)
        {
            Svg.Line("x-tick", Pen.Axis, (X(value), Bottom), (X(value), Bottom + 5));
            Svg.Text(
                "x-value",
                X(value),
                Bottom + (slantedRoom > 0 ? 10 : 16),
                text,
                slantedRoom > 0 ? Anchor.End : Anchor.Middle,
                slantedRoom > 0 ? -60 : 0
            );
        }

        Svg.Box("frame", Left, Top, Right, Bottom, "none", Pen.Axis);
        if (Across.Label.Length > 0)
            Svg.Text("x-label", (Left + Right) / 2, Bottom + 37 + slantedRoom, UserText.Shorten(Across.Label, 64));
        if (Up.Label.Length > 0)
            Svg.Text("y-label", Left - Gutter(Up) + 15, (Top + Bottom) / 2, UserText.Shorten(Up.Label, 44), turn: -90);
        return this;
    }

    public void Horizontal(string role, Pen pen, double value) => Svg.Line(role, pen, (Left, Y(value)), (Right, Y(value)));

    public void Vertical(string role, Pen pen, double value) => Svg.Line(role, pen, (X(value), Top), (X(value), Bottom));

    public void Points(string role, Marker marker, params IEnumerable<(double X, double Y)> points) =>
        Svg.Markers(role, marker, points.Where(IsFinite).Select(point => (X(point.X), Y(point.Y))));

    /// <summary>Joins points, and leaves a gap at any that is not finite.</summary>
    public void Curve(string role, Pen pen, IEnumerable<(double X, double Y)> points)
    {
        List<List<(double, double)>> runs =
        [
            [],
        ];
        foreach ((double X, double Y) point in points)
        {
            if (IsFinite(point))
                runs[^1].Add((X(point.X), Y(point.Y)));
            else
                runs.Add([]);
        }

        Svg.Path(role, string.Concat(runs.Where(run => run.Count > 1).Select(Svg.Through)), pen);
    }

    /// <summary>Draws each piece of a set as a bar, with a cap at a finite end and an arrow at the frame for an infinite one.</summary>
    public void Set(ConfidenceSet set, double at, bool upright, Pen pen, string rolePrefix = "")
    {
        (double X, double Y) Point(double value) => upright ? (X(at), Y(value)) : (X(value), Y(at));
        foreach (Interval piece in set.Intervals)
        {
            Svg.Line(rolePrefix + "piece", pen, Point(piece.Lower), Point(piece.Upper));
            foreach (double end in (double[])[piece.Lower, piece.Upper])
            {
                (double x, double y) = Point(end);
                if (double.IsFinite(end))
                    Svg.Line(rolePrefix + "cap", pen, upright ? [(x - 4, y), (x + 4, y)] : [(x, y - 4), (x, y + 4)]);
                else
                    Svg.Markers(
                        rolePrefix + "arrow",
                        new(
                            upright
                                ? end > 0
                                    ? Marker.Up
                                    : Marker.Down
                                : end > 0
                                    ? Marker.Right
                                    : Marker.Left,
                            pen.Colour
                        ),
                        (x, y)
                    );
            }
        }
    }

    private static bool IsFinite((double X, double Y) point) => double.IsFinite(point.X) && double.IsFinite(point.Y);
}
