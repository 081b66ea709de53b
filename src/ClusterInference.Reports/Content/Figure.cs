namespace ClusterInference.Reports.Content;

/// <summary>A plot, and the plain-text caption that says how to read it.</summary>
internal sealed record Figure(string Svg, string Caption);
