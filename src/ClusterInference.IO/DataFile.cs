using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Sources;
using ClusterInference.IO.Tables;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.IO;

/// <summary>
/// Reads delimited text (CSV, TSV), Excel workbooks (xlsx, xls) and Stata files (dta), also from a gzip or zip file. The content, not
/// the name, tells the format. A layout that can be read in two ways is refused, with the option that settles it; a column that can
/// is refused when it is used.
/// </summary>
public static class DataFile
{
    /// <summary>Reads a table from a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file is missing, unreadable, damaged, too large or ambiguous.</exception>
    public static Dataset Read(string path, DataFileOptions? options = null, CancellationToken cancellationToken = default) =>
        Directory.Exists(path)
            ? FromFolder(path, options, cancellationToken)
            : FromPath(path, options, file => WithNamedFaults(file.ToDataset(), Path.GetFileName(path)), cancellationToken);

    /// <summary>Reads a table from a stream's position to its end. The stream need not seek, and is left open.</summary>
    /// <param name="stream">The bytes of a file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The content is unreadable, damaged, too large or ambiguous.</exception>
    public static Dataset ReadStream(Stream stream, DataFileOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        options = DataFileOptions.Checked(options);
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        return ToTheEnd(() => new OpenedFile(ByteSource.Copy(stream, ""), options).ToDataset());
    }

    /// <summary>
    /// Reads pairs of ids, as written, from two columns. A first line of <c>from, to</c>, <c>source, target</c> or
    /// <c>origin, destination</c> is a header. Any other is an edge if it holds two numbers or an id that occurs again;
    /// otherwise <see cref="DataFileOptions.HeaderLine"/> must say which it is. Of more columns, the ids are those so named or else
    /// the first two; given this list, <see cref="InternalInstruments.Exclusion"/> reports the rest with the network's other faults.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file cannot be read or is not a list of pairs.</exception>
    public static IReadOnlyList<(string From, string To)> ReadEdges(
        string path,
        DataFileOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        Directory.Exists(path)
            ? EdgeList.From(FromFolder(path, (options ?? new()) with { Columns = [] }, cancellationToken), options ?? new())
            : FromPath(path, options, file => file.ToEdges(), cancellationToken);

    /// <summary>Reads a square matrix from text or a workbook. The header holds the places' ids, and each row may start with its own.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or the matrix is too large or not valid.</exception>
    public static DissimilarityMatrix ReadDissimilarities(
        string path,
        DataFileOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FromPath(path, options, file => file.ToMatrix(), cancellationToken);

    private static T FromPath<T>(string path, DataFileOptions? options, Func<OpenedFile, T> read, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(path);
        options = DataFileOptions.Checked(options);
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        using ByteSource source = ToTheEnd(() => ByteSource.Open(path));
        return Naming(source.Name, () => read(new OpenedFile(source, options)));
    }

    private static Dataset FromFolder(string path, DataFileOptions? options, CancellationToken cancellationToken)
    {
        options = DataFileOptions.Checked(options);
        if (options.ParquetFolderReader is not { } read)
            throw Guard.Invalid(
                $"'{path}' is a folder. Give the path of a data file. For a folder of Parquet files, add the package ClusterInference.Parquet, and read it with ParquetFile.Read."
            );
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        string name = new DirectoryInfo(path).Name;
        Dataset data = WithNamedFaults(Naming(name, () => read(path, options)), name);
        return new Dataset(data, data.Columns) { Warnings = [.. data.Warnings, .. options.IgnoredBy(FileFormat.Parquet)] };
    }

    private static T Naming<T>(string file, Func<T> read)
    {
        try
        {
            return ToTheEnd(read);
        }
        catch (InvalidInputException fault)
        {
            // An analysis may read several files, so say which.
            throw Guard.Invalid($"{file}: {fault.Wording}", fault.InnerException);
        }
    }

    private static Dataset WithNamedFaults(Dataset data, string file) =>
        new(data, data.Columns.Select(column => column.Fault is { } fault ? column.Unusable($"{file}: {fault}") : column));

    private static T ToTheEnd<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(
                $"The data could not be read to the end: {failure.Message} Check their source and try again.",
                failure
            );
        }
    }
}
