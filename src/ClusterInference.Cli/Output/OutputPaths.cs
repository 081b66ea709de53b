using ClusterInference.Guards;
using ClusterInference.IO;

namespace ClusterInference.Cli.Output;

/// <summary>Keeps the files that a command writes apart from those that it reads, and from each other.</summary>
internal static class OutputPaths
{
    /// <summary>The file at a path, if it can be written and is none of the inputs.</summary>
    public static WholeFile Claim(string path, IEnumerable<string> inputs) =>
        inputs.Any(input => AreSame(input, path) || IsPartOf(input, WholeFile.Resolve(path)))
            ? throw new InvalidInputException($"'{path}' is an input of this analysis and would be overwritten. Write to another file.")
            : new WholeFile(path);

    public static bool AreSame(string first, string second) =>
        WholeFile
            .Resolve(first)
            .Equals(WholeFile.Resolve(second), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static bool IsPartOf(string folder, string file) =>
        Directory.Exists(folder)
        && File.Exists(file)
        && !Path.GetRelativePath(WholeFile.Resolve(folder), file).StartsWith(".." + Path.DirectorySeparatorChar, StringComparison.Ordinal)
        && ParquetFolder.IsPart(file);
}
