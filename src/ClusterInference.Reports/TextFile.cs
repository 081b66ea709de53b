using ClusterInference.Guards;

namespace ClusterInference.Reports;

/// <summary>Saves text so that an existing file is replaced whole or not at all.</summary>
internal static class TextFile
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

    public static void Save(string path, string text)
    {
        string target = new FileInfo(path).LinkTarget is null
            ? Path.GetFullPath(path)
            : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            // A rename would replace a read-only file too.
            if (File.Exists(target) && new FileInfo(target).IsReadOnly)
                throw new UnauthorizedAccessException();
            File.WriteAllText(temporary, text);
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
            string cause = fault switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "you lack the permission",
                _ => fault.Message.Replace(temporary, path, StringComparison.Ordinal).TrimEnd('.'),
            };
            throw new InvalidInputException($"'{path}' cannot be written: {cause}. Give a path that you can write to.", fault);
        }
    }
}
