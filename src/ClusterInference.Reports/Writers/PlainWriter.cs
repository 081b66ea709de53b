using ClusterInference.Reports.Content;
using ClusterInference.Results.Descriptions;
using static ClusterInference.Results.Descriptions.PlainText;

namespace ClusterInference.Reports.Writers;

/// <summary>Writes aligned text for a terminal or a log.</summary>
internal static class PlainWriter
{
    public static string Write(Document document)
    {
        List<string> blocks = [Paragraphs([.. document.Title is null ? [] : new[] { document.Title }, .. document.Lead])];
        foreach (Section section in document.Sections)
            blocks.AddRange(Paragraphs(section.Above), Grid(section.Table), Paragraphs(section.Below));
        blocks.AddRange(Paragraphs(document.Notes), Paragraphs(document.Warnings.Select(warning => "Warning: " + warning)));
        return string.Join("\n\n", blocks.Where(block => block.Length > 0)) + "\n";
    }
}
