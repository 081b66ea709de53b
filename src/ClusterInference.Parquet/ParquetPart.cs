using System.Buffers.Binary;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;
using ClusterInference.Threading;
using ParquetSharp;
using ParquetSharp.IO;
using ParquetSharp.Schema;

namespace ClusterInference.IO;

/// <summary>One open Parquet file. Columns are fetched one by one, so one that is not asked for can do no harm.</summary>
internal sealed class ParquetPart : IDisposable
{
    private const int BatchRows = 8_192;

    private readonly ByteSource source;
    private readonly ManagedRandomAccessFile file;
    private readonly ParquetFileReader reader;
    private ParquetPart? widened;

    private ParquetPart(ByteSource source, ManagedRandomAccessFile file, ParquetFileReader reader)
    {
        (this.source, this.file, this.reader) = (source, file, reader);
        SchemaDescriptor schema = reader.FileMetaData.Schema;
        using GroupNode root = schema.GroupNode;
        (Names, Leaves) = (new string[root.FieldCount], new int[root.FieldCount]);
        for (int field = 0; field < Names.Length; field++)
        {
            using Node node = root.Field(field);
            Names[field] = ColumnChoice.NameOrPosition(node.Name, field);
            Leaves[field] = node is PrimitiveNode && node.Repetition != Repetition.Repeated ? schema.ColumnIndex(node) : -1;
        }

        GroupRows = [.. Enumerable.Range(0, reader.FileMetaData.NumRowGroups).Select(group => InGroup(group, rows => rows.NumRows))];
        RowCount = reader.FileMetaData.NumRows;
        if (GroupRows.Any(rows => rows < 0) || GroupRows.Sum(rows => (decimal)rows) != RowCount)
            throw NativeReader.Damaged("its counts of rows disagree");
    }

    /// <summary>The names of the fields at the top of the schema.</summary>
    public string[] Names { get; }

    public long RowCount { get; }

    /// <summary>Each field's place among the stored columns; −1 for a list or record, which has several values in a row.</summary>
    private int[] Leaves { get; }

    private long[] GroupRows { get; }

    public static ParquetPart Open(ByteSource source)
    {
        CheckFooter(source);
        using ReaderProperties settings = NativeReader.Settings();
        var file = new ManagedRandomAccessFile(source.AsStream(), leaveOpen: true);
        ParquetFileReader? reader = null;
        try
        {
            return NativeReader.Guarded(() => new ParquetPart(source, file, reader = new ParquetFileReader(file, settings)));
        }
        catch
        {
            reader?.Dispose();
            file.Dispose();
            throw;
        }
    }

    /// <summary>How a field is stored; null for a list or record.</summary>
    public ColumnDescriptor? Describe(int field) => Leaves[field] < 0 ? null : reader.FileMetaData.Schema.Column(Leaves[field]);

    /// <summary>The bytes that a field takes once its pages are unpacked, as the footer declares them.</summary>
    public double UnpackedBytes(int field) =>
        Leaves[field] < 0 ? 0 : OfChunks(field, chunk => chunk.TotalUncompressedSize).Sum(size => Math.Max(0.0, size));

    /// <summary>Every row of a field, converted. A value that points into the reader's memory lasts only for its conversion.</summary>
    /// <param name="field">The field's place in <see cref="Names"/>.</param>
    /// <param name="convert">Converts a stored value.</param>
    /// <param name="absent">The result for a null.</param>
    public TResult[] Read<T, TResult>(int field, Func<T, TResult> convert, TResult absent)
        where T : unmanaged
    {
        if (!OfChunks(field, chunk => chunk.NumValues).SequenceEqual(GroupRows))
            throw NativeReader.Damaged("its counts of rows and values disagree");
        var all = new TResult[RowCount];
        int row = 0;
        foreach ((int group, long rows) in GroupRows.Index().Where(group => group.Item > 0))
        {
            Span<TResult> target = all.AsSpan(row, (int)rows);
            try
            {
                Fill(target, group, field, convert, absent);
            }
            catch (ParquetException) when (convert is Func<int, TResult> ofNarrow && HasDeltas(field, group))
            {
                // The encoding's sums wrap around, so the low 32 bits are the value.
                widened ??= Open(WidenedSchema.Copy(source));
                widened.Fill(target, group, field, (long value) => ofNarrow(unchecked((int)value)), absent);
            }

            row += (int)rows;
        }

        return all;
    }

    public void Dispose()
    {
        widened?.Dispose();
        reader.Dispose();
        file.Dispose();
    }

    /// <summary>Parquet stores only the values that are there, and for each row a level that is 1 if it has one.</summary>
    private void Fill<T, TResult>(Span<TResult> rows, int group, int field, Func<T, TResult> convert, TResult absent)
        where T : unmanaged
    {
        using RowGroupReader columns = reader.RowGroup(group);
        using ColumnReader untyped = columns.Column(Leaves[field]);
        if (untyped is not ColumnReader<T> column)
            throw NativeReader.Damaged("a column is not of its declared type");
        bool isRequired = column.ColumnDescriptor.MaxDefinitionLevel == 0;
        int size = Math.Min(BatchRows, rows.Length);
        (T[] values, short[] levels) = (new T[size], new short[size]);
        while (!rows.IsEmpty)
        {
            Work.CheckCancelled();
            int count = (int)column.ReadBatch(Math.Min(size, rows.Length), levels, null, values, out long present);
            if (count == 0 || present != (isRequired ? count : levels.AsSpan(0, count).Count((short)1)))
                throw NativeReader.Damaged("a column has fewer values than it declares");
            for (int row = 0, next = 0; row < count; row++)
                rows[row] = isRequired || levels[row] == 1 ? convert(values[next++]) : absent;
            rows = rows[count..];
        }
    }

    /// <summary>A file that was cut short has lost its end, which deserves a plainer message than the reader's.</summary>
    private static void CheckFooter(ByteSource source)
    {
        byte[] end = source.Length >= 12 ? source.Read(source.Length - 8, 8) : new byte[8];
        if (!end.AsSpan(4).SequenceEqual("PAR1"u8) || BinaryPrimitives.ReadUInt32LittleEndian(end) > source.Length - 12)
            throw NativeReader.Damaged("its footer is missing");
    }

    private T InGroup<T>(int group, Func<RowGroupMetaData, T> read)
    {
        using RowGroupReader rows = reader.RowGroup(group);
        return read(rows.MetaData);
    }

    private T OfChunk<T>(int field, int group, Func<ColumnChunkMetaData, T> read) => InGroup(group, rows =>
        {
            using ColumnChunkMetaData chunk = rows.GetColumnChunkMetaData(Leaves[field]);
            return read(chunk);
        });

    private IEnumerable<long> OfChunks(int field, Func<ColumnChunkMetaData, long> read) =>
        Enumerable.Range(0, GroupRows.Length).Select(group => OfChunk(field, group, read));

    private bool HasDeltas(int field, int group) => OfChunk(field, group, chunk => chunk.Encodings.Contains(Encoding.DeltaBinaryPacked));
}
