using System.Net;
using System.Reflection;

namespace ClusterInference.Results;

/// <summary>Marks a type that a .NET notebook shows as HTML. The notebook finds this attribute by its name, so no reference is needed.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TypeFormatterSourceAttribute : Attribute
{
    public Type FormatterSourceType { get; } = typeof(Notebook);

    public string[] PreferredMimeTypes { get; } = ["text/html"];
}

/// <summary>Writes a result for a notebook, which calls these members by their names.</summary>
internal sealed class Notebook
{
    public string MimeType { get; private init; } = "text/html";

    public IEnumerable<object> CreateTypeFormatters() => [this, new Notebook { MimeType = "text/plain" }];

    public bool Format(object value, TextWriter writer)
    {
        writer.Write(
            MimeType == "text/html" ? AsTables(value) ?? $"<pre>{WebUtility.HtmlEncode(value.ToString())}</pre>" : value.ToString()
        );
        return true;
    }

    /// <summary>Tables and plots, if the Reports package is there to draw them.</summary>
    private static string? AsTables(object value) =>
        Type.GetType("ClusterInference.Reports.NotebookView, ClusterInference.Reports")
            ?.GetMethod("Html")
            ?.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [value], null) as string;
}
