using ClusterInference.Guards;

namespace ClusterInference.Reports;

/// <summary>Reads a format off a file's name.</summary>
internal static class FileNames
{
    /// <summary>The format that a file's name asks for.</summary>
    public static ReportFormat FormatOf(string path) =>
        Path.GetExtension(path)?.ToLowerInvariant() switch
        {
            ".tex" => ReportFormat.Latex,
            ".md" => ReportFormat.Markdown,
            ".html" or ".htm" => ReportFormat.Html,
            ".txt" => ReportFormat.Text,
            ".csv" => ReportFormat.Csv,
            ".json" => ReportFormat.Json,
            _ => throw Guard.Invalid(
                $"The name '{path}' does not say which format to write. End it in .tex, .md, .html, .txt, .csv or .json."
            ),
        };
}
