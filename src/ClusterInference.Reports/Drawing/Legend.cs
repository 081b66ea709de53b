namespace ClusterInference.Reports.Drawing;

/// <summary>A key above the panels, where it can hide no data.</summary>
internal sealed class Legend
{
    private const double Sample = 24,
        LineHeight = 20;

    private readonly List<(string Text, Pen? Pen, Marker? Marker)> keys = [];

    public Legend Add(string text, Pen? pen, Marker? marker = null)
    {
        keys.Add((text, pen, marker));
        return this;
    }

    /// <summary>Draws the keys in as many lines as they need, and returns the height at which a panel may start.</summary>
    public double Draw(Svg svg, double left, double right)
    {
        double x = left,
            y = 16;
        foreach ((string text, Pen? pen, Marker? marker) in keys)
        {
            double width = Sample + 6 + Svg.TextWidth(text);
            if (x > left && x + width > right)
                (x, y) = (left, y + LineHeight);
            if (pen is not null)
                svg.Line("key", pen, (x, y), (x + Sample, y));
            if (marker is not null)
                svg.Markers("key", marker, (x + Sample / 2, y));
            svg.Text("key", x + Sample + 6, y, text, Anchor.Start);
            x += width + 16;
        }

        return keys.Count == 0 ? 16 : y + 18;
    }
}
