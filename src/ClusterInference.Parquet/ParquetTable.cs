using System.Buffers.Binary;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;
using ClusterInference.Threading;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ClusterInference.IO;

/// <summary>Every call into Parquet.Net. Only what fails in there is reported as damage, so that a fault of ours never is.</summary>
internal sealed class ParquetTable
{
    private readonly ParquetReader reader;
    private readonly ParquetRowGroupReader[] groups;
    private readonly ILookup<string, ColumnMetaData> chunks;

    private ParquetTable(ByteSource source)
    {
        CheckFooter(source);
        reader = Guarded(() => ParquetReader.CreateAsync(source.AsStream(), new ParquetOptions { UseBigDecimal = false }));
        groups = Guarded(() => Task.FromResult(reader.RowGroups.ToArray()));
        chunks = groups
            .SelectMany(group => group.RowGroup.Columns ?? [])
            .Select(chunk => chunk.MetaData)
            .OfType<ColumnMetaData>()
            .Where(chunk => chunk.PathInSchema is [_])
            .ToLookup(chunk => chunk.PathInSchema[0]);
    }

    public int RowCount => (int)groups.Sum(group => group.RowCount);

    public static Dataset Read(ByteSource source, DataFileOptions options)
    {
        var table = new ParquetTable(source);
        IReadOnlyList<Field> fields = Guarded(() => Task.FromResult(table.reader.Schema.Fields));
        string[] names = [.. fields.Select((field, index) => ColumnChoice.NameOrPosition(field.Name, index))];
        var choice = new ColumnChoice(names, options);
        table.CheckSize([.. choice.Places.Select(place => fields[place])]);
        var columns = new ParquetColumns(table, new MissingCodes(options));
        return choice.ToDataset(choice.Places.Select(place => columns.Read(names[place], fields[place], choice.IsText(names[place]))));
    }

    /// <summary>A column of a value type, one row group at a time.</summary>
    public TResult[] Values<T, TResult>(DataField field, Func<T?, TResult> convert)
        where T : struct =>
        field.IsNullable
            ? Gather<T?, TResult>((group, buffer) => group.ReadAsync<T>(field, buffer.AsMemory()), convert)
            : Gather<T, TResult>((group, buffer) => group.ReadAsync<T>(field, buffer.AsMemory()), value => convert(value));

    public string?[] Texts(DataField field, Func<string?, string?> convert) =>
        Gather((group, buffer) => group.ReadAsync(field, buffer.AsMemory()), convert);

    public string?[] Bytes(DataField field, Func<byte[]?, string?> convert) =>
        Gather((group, buffer) => group.ReadAsync(field, buffer.AsMemory()), convert);

    /// <summary>Whether the differences of a 32-bit column may need 33 bits, as DuckDB writes them. Parquet.Net then gives other numbers.</summary>
    public bool HasWideDeltas(DataField field)
    {
        static bool IsNarrow(Statistics? known) =>
            (known?.MinValue ?? known?.Min, known?.MaxValue ?? known?.Max) is ({ Length: 4 } least, { Length: 4 } most)
            && (long)BinaryPrimitives.ReadInt32LittleEndian(most) - BinaryPrimitives.ReadInt32LittleEndian(least) <= int.MaxValue;
        static bool IsAllMissing(ColumnMetaData chunk) => chunk.Statistics?.NullCount == chunk.NumValues;
        return Chunks(field)
            .Any(chunk =>
                chunk.Encodings?.Contains(Parquet.Meta.Encoding.DELTA_BINARY_PACKED) == true
                && !IsNarrow(chunk.Statistics)
                && !IsAllMissing(chunk)
            );
    }

    /// <summary>The footer's length is allocated before it is read.</summary>
    private static void CheckFooter(ByteSource source)
    {
        byte[] end = source.Length >= 12 ? source.Read(source.Length - 8, 8) : new byte[8];
        if (!end.AsSpan(4).SequenceEqual("PAR1"u8) || BinaryPrimitives.ReadUInt32LittleEndian(end) > source.Length - 12)
            throw Damaged("its footer is missing");
    }

    /// <summary>The work runs on the thread pool, so that waiting for it cannot block a user interface's context.</summary>
    private static T Guarded<T>(Func<Task<T>> read)
    {
        Work.CheckCancelled();
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // The reader's exceptions do not tell the two apart.
            throw new InvalidInputException(
                $"The Parquet file is damaged, or has an encoding or value that the reader lacks ({Guard.Shorten(failure.Message)}). Write it again in Parquet version 1, with plain numbers and dates, or as CSV.",
                failure
            );
        }
    }

    private static InvalidInputException Damaged(string detail) =>
        new($"The Parquet file is damaged or cut short ({detail}). Copy or write it again.");

    private TResult[] Gather<T, TResult>(Func<ParquetRowGroupReader, T[], ValueTask> read, Func<T, TResult> convert)
    {
        var all = new TResult[RowCount];
        int row = 0;
        foreach (ParquetRowGroupReader group in groups.Where(group => group.RowCount > 0))
        {
            T[] values = Guarded(async () =>
            {
                var buffer = new T[group.RowCount];
                await read(group, buffer).ConfigureAwait(false);
                return buffer;
            });
            foreach (T value in values)
                all[row++] = convert(value);
        }

        return all;
    }

    private void CheckSize(Field[] chosen)
    {
        double rows = groups.Sum(group => (double)group.RowCount);
        if (groups.Any(group => group.RowCount < 0) || rows != reader.Metadata?.NumRows)
            throw Damaged("its counts of rows disagree");
        if (rows == 0 || chosen.Length == 0)
            throw Guard.Invalid($"The Parquet file has no columns or no rows. Check what wrote it.");
        Limits.CheckTable(chosen.Length, rows * chosen.Length);

        double unpacked = chosen.SelectMany(Chunks).Sum(chunk => (double)chunk.TotalUncompressedSize);
        Limits.CheckBytes((long)Math.Min(long.MaxValue / 2, unpacked));
    }

    private IEnumerable<ColumnMetaData> Chunks(Field field) => chunks[field.Name];
}
