namespace ClusterInference.Reports.Content;

/// <summary>A figure as SVG, and the plain-text caption that says how to read it.</summary>
internal sealed record Drawn(string Svg, string Caption);
