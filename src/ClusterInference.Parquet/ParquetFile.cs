using ClusterInference.Data;

namespace ClusterInference.IO;

/// <summary>Reads Parquet files, and whatever else <see cref="DataFile"/> reads.</summary>
public static class ParquetFile
{
    /// <summary>
    /// Reads a table from a file, or from a folder of parts as Spark or DuckDB writes one, whose folder names such as <c>year=2020</c>
    /// become columns. With <see cref="DataFileOptions.Columns"/>, the other columns are not even fetched from disk.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">The columns to read, and those to keep as text; null for the whole table.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">
    /// The file is missing, unreadable, damaged or too large, or the native reader does not support this platform.
    /// </exception>
    public static Dataset Read(string path, DataFileOptions? options = null, CancellationToken cancellationToken = default) =>
        DataFile.Read(path, Enable(options), cancellationToken);

    /// <summary>Reads a table from a stream's position to its end. The stream need not seek, and is left open.</summary>
    /// <param name="stream">The bytes of a file.</param>
    /// <param name="options">The columns to read, and those to keep as text; null for the whole table.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The content is unreadable, damaged or too large.</exception>
    public static Dataset ReadStream(Stream stream, DataFileOptions? options = null, CancellationToken cancellationToken = default) =>
        DataFile.ReadStream(stream, Enable(options), cancellationToken);

    /// <summary>The lambdas keep ParquetSharp from being loaded until a file needs it.</summary>
    internal static DataFileOptions Enable(DataFileOptions? options) =>
        (options ?? new DataFileOptions()) with
        {
            ParquetReader = (source, given) => ParquetTable.Read(source, given),
            ParquetFolderReader = (path, given) => ParquetFolder.Read(path, given),
        };
}
