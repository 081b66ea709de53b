using System.Globalization;
using System.Text;
using ClusterInference.Reports.Content;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Drawing;

/// <summary>
/// Builds an SVG document from paths and text alone. It has no ids, style sheet or clipping, so it can be inlined any number of
/// times and converts faithfully to PDF. Each mark's class says what it shows.
/// </summary>
internal sealed class Svg(double width, double height, string title)
{
    public const double FontSize = 13;

    private readonly StringBuilder body = new();

    public double Width => width;

    /// <summary>It can grow, to take text below a finished plot.</summary>
    public double Height { get; set; } = height;

    public static string Number(double pixels) => (Math.Round(pixels, 1) + 0.0).ToString("0.#", CultureInfo.InvariantCulture);

    /// <summary>A generous guess, since the reader's font is unknown.</summary>
    public static double TextWidth(string text) =>
        FontSize
        * text.Sum(c =>
            c >= 0x2E80 || c is 'W' or 'M' or 'm' or 'w' or '%' or '∞' or '…' or '@' ? 0.95
            : char.IsUpper(c) ? 0.72
            : " .,:;()[]ilIjtfr|".Contains(c) ? 0.33
            : 0.58
        );

    public static string Through(IEnumerable<(double X, double Y)> points) =>
        string.Concat(points.Select((point, at) => $"{(at == 0 ? 'M' : 'L')}{Number(point.X)} {Number(point.Y)}"));

    public void Line(string role, Pen pen, params IEnumerable<(double X, double Y)> points) => Path(role, Through(points), pen);

    public void Path(string role, string data, Pen? pen, string fill = "none", string extra = "")
    {
        string stroke = pen is null
            ? ""
            : $" stroke=\"{pen.Colour}\" stroke-width=\"{Number(pen.Width)}\""
                + (pen.Dashes is null ? "" : $" stroke-dasharray=\"{pen.Dashes}\"");
        if (data.Length > 0)
            body.Append("<path class=\"" + role + "\" fill=\"" + fill + "\"" + stroke + extra + " d=\"" + data + "\"/>\n");
    }

    public void Box(string role, double left, double top, double right, double bottom, string fill, Pen? pen = null) =>
        Path(role, Through([(left, top), (right, top), (right, bottom), (left, bottom)]) + "z", pen, fill);

    /// <summary>Markers at points. Those that would land on the same spot are drawn once, which bounds the file's size.</summary>
    public void Markers(string role, Marker marker, params IEnumerable<(double X, double Y)> points) =>
        Path(
            role,
            string.Concat(
                points.DistinctBy(point => ((int)(point.X / 3), (int)(point.Y / 3))).Select(point => Through([point]) + marker.Outline)
            ),
            new Pen(marker.Colour, 1.2),
            marker.Fill ?? marker.Colour
        );

    /// <summary>Text whose middle is at the height y.</summary>
    public void Text(string role, double x, double y, string text, Anchor anchor = Anchor.Middle, int turn = 0, bool bold = false)
    {
        string rotation = turn == 0 ? "" : $" transform=\"rotate({Number(turn)} {Number(x)} {Number(y)})\"";
        body.Append(
                "<text class=\""
                    + role
                    + "\" x=\""
                    + Number(x)
                    + "\" y=\""
                    + Number(y + 0.35 * FontSize)
                    + "\" text-anchor=\""
                    + Fields.Name(anchor)
                    + "\""
            )
            .Append(rotation + (bold ? " font-weight=\"bold\">" : ">") + UserText.Markup(text) + "</text>\n");
    }

    // The white ground keeps the figure readable on a dark page.
    public override string ToString() =>
        $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Number(width)}\" height=\"{Number(Height)}\" viewBox=\"0 0 {Number(width)} {Number(Height)}\" role=\"img\""
        + $" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{Number(FontSize)}\" fill=\"{Palette.Ink}\" stroke-linejoin=\"round\">\n"
        + $"<title>{UserText.Markup(title)}</title>\n<rect width=\"{Number(width)}\" height=\"{Number(Height)}\" fill=\"{Palette.Paper}\"/>\n{body}</svg>\n";
}
