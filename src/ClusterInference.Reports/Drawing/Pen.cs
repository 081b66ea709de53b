namespace ClusterInference.Reports.Drawing;

/// <summary>How a line is stroked.</summary>
internal sealed record Pen(string Colour, double Width = 1, string? Dashes = null)
{
    public static Pen Axis { get; } = new(Palette.Ink);

    public static Pen Grid { get; } = new("#e6e6e6");

    /// <summary>For a value to compare with, such as the null or the level.</summary>
    public static Pen Reference { get; } = new("#555555", 1, "5 4");
}
