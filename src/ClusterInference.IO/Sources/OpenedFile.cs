using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Delimited;
using ClusterInference.IO.Excel;
using ClusterInference.IO.Stata;
using ClusterInference.IO.Tables;
using ClusterInference.Spatial;

namespace ClusterInference.IO.Sources;

/// <summary>A file out of its archive, if it had one, and the reader that its format needs.</summary>
internal sealed class OpenedFile
{
    private readonly ByteSource source;
    private readonly FileFormat format;
    private readonly DataFileOptions options;

    public OpenedFile(ByteSource file, DataFileOptions options)
    {
        (source, format, this.options) = (file, FileFormats.Detect(file), options);
        if (format is not (FileFormat.Gzip or FileFormat.Zip))
            return;
        source = format == FileFormat.Gzip ? GzipFiles.Unpack(file) : ZipFiles.Unpack(file);
        format = FileFormats.Detect(source);

        // Each further layer would multiply the limit on the unpacked size.
        if (format is FileFormat.Gzip or FileFormat.Zip)
            throw Guard.Invalid($"The file is an archive within an archive. Unpack the outer one.");
    }

    private bool HasTypedColumns => format is FileFormat.Stata or FileFormat.Parquet;

    public Dataset ToDataset()
    {
        Dataset data = format switch
        {
            _ when HasTypedColumns => ReadTyped(options),
            FileFormat.Text when RegularText.TryRead(source, options) is { } regular => regular,
            _ => TableReader.Read(ToGrid(), options),
        };
        return new Dataset(data, data.Columns) { Warnings = [.. options.IgnoredBy(format)] };
    }

    public LinkList ToEdges() =>
        HasTypedColumns ? EdgeList.From(ReadTyped(options with { Columns = [] }), options) : EdgeList.From(ToGrid(), options);

    public DissimilarityMatrix ToMatrix() =>
        HasTypedColumns
            ? throw Guard.Invalid(
                $"A {format} file cannot hold a dissimilarity matrix, because its variable names are not ids. Save the matrix as CSV or xlsx."
            )
            : SquareMatrix.Read(ToGrid(), options);

    private Dataset ReadTyped(DataFileOptions given) =>
        format == FileFormat.Stata ? StataFile.Read(source.ReadAll(), given)
        : given.ParquetReader is { } read ? read(source, given)
        : throw Guard.Invalid($"The file is a Parquet file. Add the package ClusterInference.Parquet, and read it with ParquetFile.Read.");

    private Grid ToGrid()
    {
        Grid grid = format == FileFormat.Text ? DelimitedFile.Read(source.ReadAll(), options) : Workbook.Read(source, format, options);
        TableLayout.CheckStart(grid, options);
        return grid;
    }
}
