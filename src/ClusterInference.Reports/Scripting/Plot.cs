using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference;

/// <summary>A figure, which a notebook shows and a script saves.</summary>
[TypeFormatterSource]
public sealed class Plot
{
    internal Plot(string svg) => Svg = svg;

    /// <summary>The whole SVG document.</summary>
    public string Svg { get; }

    /// <summary>Writes the figure, replacing any file of that name.</summary>
    /// <param name="path">A name that ends in <c>.svg</c>.</param>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            throw Guard.Invalid(
                $"A plot is SVG, but '{path}' names another format. Save it as .svg, and convert that with a tool such as rsvg-convert."
            );
        WholeFile.Save(path, Svg);
    }

    /// <summary>The whole SVG document.</summary>
    public override string ToString() => Svg;
}
