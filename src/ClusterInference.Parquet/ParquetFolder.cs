using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Sources;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.IO;

/// <summary>Finds the parts of a table that Spark, DuckDB or Arrow wrote as a folder, and the values in their paths.</summary>
internal sealed class ParquetFolder
{
    // No table is partitioned this deep, but a link to a folder above it goes on for ever.
    private const int MostDepth = 30;

    private readonly string root;
    private readonly List<PartSource> parts = [];
    private readonly List<string> leftOut = [];

    private ParquetFolder(string root) => this.root = root;

    public static Dataset Read(string path, DataFileOptions options)
    {
        var folder = new ParquetFolder(path);
        folder.Search(path, [], 0);
        if (folder.parts.Count == 0)
            throw Guard.Invalid($"This is a folder without Parquet files. Give the path of a data file, or of a folder of Parquet parts.");
        Dataset data = ParquetTable.Read(folder.parts, options);
        return new Dataset(data, data.Columns) { Warnings = [.. folder.Warnings(), .. data.Warnings] };
    }

    /// <summary>Whether a file in a folder is one of its parts. Hive gives them no extension, so the content counts too.</summary>
    public static bool IsPart(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".PARQ" or ".PQ")
            return true;
        if (new FileInfo(path).Length == 0)
            return false;
        using ByteSource source = ByteSource.Open(path);
        return source.Read(0, 4).AsSpan().SequenceEqual("PAR1"u8);
    }

    /// <summary>These formats keep replaced and deleted rows in their files, and a log that says which files count.</summary>
    private static void RefuseVersionedTable(string folder)
    {
        string metadata = Path.Combine(folder, "metadata");
        string? format =
            Directory.Exists(Path.Combine(folder, "_delta_log")) ? "Delta Lake"
            : Directory.Exists(Path.Combine(folder, ".hoodie")) ? "Hudi"
            : Directory.Exists(metadata) && Directory.EnumerateFiles(metadata, "*.metadata.json").Any() ? "Iceberg"
            : null;
        if (format is not null)
            throw Guard.Invalid(
                $"The folder holds a table in the {format} format, whose files also keep rows that were replaced or deleted. Export the table as plain Parquet, and read that."
            );
    }

    private void Search(string folder, (string Name, string Value)[] keys, int depth)
    {
        if (depth > MostDepth)
            throw Guard.Invalid($"Its folders are nested more than {MostDepth} deep, as when a link leads back up. Remove that link.");
        RefuseVersionedTable(folder);
        foreach (string path in Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal))
        {
            Work.CheckCancelled();
            (string name, string relative) = (Path.GetFileName(path), Path.GetRelativePath(root, path).Replace('\\', '/'));
            bool isFolder = Directory.Exists(path);
            (string Name, string Value)? key =
                isFolder && name.Split('=', 2) is [{ Length: > 0 } left, var right]
                    ? (Uri.UnescapeDataString(left), Uri.UnescapeDataString(right))
                    : null;

            // Writers hide their markers, checksums and unfinished work behind these characters, but a column may start with _ too.
            if (name[0] == '.' || (name[0] == '_' && key is null))
            {
                if (name == "_temporary" && isFolder && Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories).Any())
                    leftOut.Add(relative);
            }
            else if (key is { } added)
            {
                if (keys.Any(earlier => earlier.Name == added.Name))
                    throw Guard.Invalid(
                        $"The path '{Guard.Shorten(relative)}' gives '{added.Name}' two values. Rename one of its folders."
                    );
                Search(path, [.. keys, added], depth + 1);
            }
            else if (isFolder)
                Search(path, keys, depth + 1);
            else if (IsPart(path))
                parts.Add(new PartSource(relative, keys, use => Open(path, use)));
            else if (!ZipFiles.IsNotes(name) && new FileInfo(path).Length > 0)
                leftOut.Add(relative);
        }
    }

    private static void Open(string path, Action<ByteSource> use)
    {
        using ByteSource source = ByteSource.Open(path);
        use(source);
    }

    private InferenceWarning[] Warnings() =>
        leftOut.Count == 0
            ? []
            :
            [
                InferenceWarning.Of(
                    WarningKind.UnmatchedRows,
                    $"The folder also holds {Guard.List(leftOut, 4)}, which the table leaves out because only finished Parquet files are read. Check that no rows belong to it there."
                ),
            ];
}
