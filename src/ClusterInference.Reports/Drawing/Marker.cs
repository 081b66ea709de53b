namespace ClusterInference.Reports.Drawing;

/// <summary>A symbol for a point.</summary>
/// <param name="Outline">Path commands relative to the point.</param>
/// <param name="Colour">The colour of its edge.</param>
/// <param name="Fill">Its inside; null for the same colour.</param>
internal sealed record Marker(string Outline, string Colour, string? Fill = null)
{
    public const string Circle = "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0z";
    public const string Square = "m-3-3h6v6h-6z";
    public const string Triangle = "m0-4l3.8 6.6h-7.6z";
    public const string Cross = "m-3.5-3.5l7 7m0-7l-7 7";
    public const string Ring = "m-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0z";

    // An arrow's tip is at the point.
    public const string Left = "l9-4v8z";
    public const string Right = "l-9-4v8z";
    public const string Up = "l-4 9h8z";
    public const string Down = "l-4-9h8z";
}
