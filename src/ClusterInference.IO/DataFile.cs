using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Delimited;
using ClusterInference.IO.Excel;
using ClusterInference.IO.Stata;
using ClusterInference.IO.Tables;
using ClusterInference.Spatial;

namespace ClusterInference.IO;

/// <summary>
/// Reads delimited text (CSV, TSV), Excel workbooks (xlsx) and Stata files (dta). The content, not the name, tells the format.
/// A file that can be read in two ways is refused, with the option that settles it.
/// </summary>
public static class DataFile
{
    /// <summary>Reads a table from a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file is missing, unreadable, damaged, too large or ambiguous.</exception>
    public static Dataset Read(string path, DataFileOptions? options = null, CancellationToken cancellationToken = default) =>
        FromPath(path, options, ToDataset, cancellationToken);

    /// <summary>Reads a table from a stream's position to its end. The stream need not seek, and is left open.</summary>
    /// <param name="stream">The bytes of a file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The content is unreadable, damaged, too large or ambiguous.</exception>
    public static Dataset ReadStream(Stream stream, DataFileOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        options = DataFileOptions.Checked(options);
        return ToDataset(FileBytes.Read(stream, cancellationToken), options, cancellationToken);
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
    ) => FromPath(path, options, ToEdges, cancellationToken);

    /// <summary>Reads a square matrix from text or a workbook. The header holds the places' ids, and each row may start with its own.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">What the file leaves open; null to detect everything.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or the matrix is too large or not valid.</exception>
    public static DissimilarityMatrix ReadDissimilarities(
        string path,
        DataFileOptions? options = null,
        CancellationToken cancellationToken = default
    ) => FromPath(path, options, ToMatrix, cancellationToken);

    private static T FromPath<T>(
        string path,
        DataFileOptions? options,
        Func<byte[], DataFileOptions, CancellationToken, T> read,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        options = DataFileOptions.Checked(options);
        byte[] bytes = FileBytes.Read(path, cancellationToken);
        try
        {
            return read(bytes, options, cancellationToken);
        }
        catch (InvalidInputException fault)
        {
            // An analysis may read several files, so say which.
            throw new InvalidInputException($"{Path.GetFileName(path)}: {fault.Message}", fault.InnerException);
        }
    }

    private static Dataset ToDataset(byte[] bytes, DataFileOptions options, CancellationToken cancellationToken)
    {
        FileFormat format = FileFormats.Detect(bytes);
        Dataset data =
            format == FileFormat.Stata
                ? StataFile.Read(bytes, options, cancellationToken)
                : TableReader.Read(ToGrid(bytes, options, cancellationToken), options, cancellationToken);
        return new Dataset(data.Columns) { Warnings = [.. options.IgnoredBy(format)] };
    }

    private static LinkList ToEdges(byte[] bytes, DataFileOptions options, CancellationToken cancellationToken) =>
        FileFormats.Detect(bytes) == FileFormat.Stata
            ? EdgeList.From(StataFile.Read(bytes, options, cancellationToken))
            : EdgeList.From(ToGrid(bytes, options, cancellationToken), options);

    private static DissimilarityMatrix ToMatrix(byte[] bytes, DataFileOptions options, CancellationToken cancellationToken) =>
        FileFormats.Detect(bytes) == FileFormat.Stata
            ? throw Guard.Invalid(
                $"A Stata file cannot hold a dissimilarity matrix, because its variable names are not ids. Save the matrix as CSV or xlsx."
            )
            : SquareMatrix.Read(ToGrid(bytes, options, cancellationToken), options, cancellationToken);

    private static Grid ToGrid(byte[] bytes, DataFileOptions options, CancellationToken cancellationToken)
    {
        Grid grid =
            FileFormats.Detect(bytes) == FileFormat.Workbook
                ? Workbook.Read(bytes, options, cancellationToken)
                : DelimitedFile.Read(bytes, options, cancellationToken);
        if (options.HeaderLine is > 0 and int line && (grid.RowCount == 0 || grid.Line(0) != line))
            throw Guard.Invalid(
                $"HeaderLine is {line}, but that line is blank or past the end. Give the line that holds the column names, counting from 1."
            );
        return grid.RowCount > 0 ? grid : throw Guard.Invalid($"The file is empty. Check that it was saved or copied in full.");
    }
}
