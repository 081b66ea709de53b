namespace ClusterInference.Reports.Drawing;

/// <summary>Colours from Okabe and Ito's palette for colour-blind readers. Series differ in marker and dashes too, for print in grey.</summary>
internal static class Palette
{
    public const string Ink = "#1a1a1a";
    public const string Paper = "#ffffff";
    public const string Blue = "#0072b2";
    public const string Vermilion = "#d55e00";
    public const string Green = "#009e73";
    public const string Band = "#d9eaf4";

    public static IReadOnlyList<string> Areas { get; } = [Blue, "#e69f00", Green, "#cc79a7", "#56b4e9", Vermilion, "#555555"];

    public static IReadOnlyList<(Pen Pen, Marker Marker)> Series { get; } =
    [
        (new(Blue, 1.6), new(Marker.Circle, Blue)),
        (new(Vermilion, 1.6, "6 3"), new(Marker.Square, Vermilion, Paper)),
        (new(Green, 1.6, "2 2"), new(Marker.Triangle, Green)),
    ];
}
