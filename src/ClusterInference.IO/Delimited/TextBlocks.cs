using System.Buffers;
using System.Text;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;
using ClusterInference.IO.Tables;
using ClusterInference.Threading;

namespace ClusterInference.IO.Delimited;

/// <summary>The rows of a regular text file, cut at line ends into blocks that can be read in any order.</summary>
internal sealed class TextBlocks
{
    private const int ProbeBytes = 4_096;

    private readonly ByteSource source;

    // Block b is the bytes from starts[b] and the rows from firstRows[b], up to those of the next.
    private readonly long[] starts;
    private readonly int[] firstRows;
    private volatile Tuple<int, Grid>? lastSplit;

    public TextBlocks(ByteSource source, long start, int blockBytes)
    {
        this.source = source;
        byte[] tail = source.Read(Math.Max(start, source.Length - ProbeBytes), ProbeBytes);
        long end = source.Length - (tail.Length - tail.AsSpan().TrimEnd("\r\n"u8).Length);
        List<long> cuts = [start];
        while (cuts[^1] < end)
            cuts.Add(NextLine(cuts[^1] + blockBytes, end));
        (starts, firstRows) = ([.. cuts], new int[cuts.Count]);
    }

    public required char Delimiter { get; init; }

    /// <summary>The first row's line in the file.</summary>
    public required int FirstLine { get; init; }

    public Encoding Encoding { get; private set; } = Encoding.UTF8;

    public int Count => starts.Length - 1;

    public int RowCount => firstRows[^1];

    public int FirstRow(int block) => firstRows[block];

    /// <summary>Counts the rows and settles the encoding. It gives up on a repeated header, and on what may be a note under the table.</summary>
    public void Survey(byte[] head, TableHeader header, Encoding? declared)
    {
        // Bytes are split before they are decoded, so no character may contain an ASCII byte.
        byte[] ascii = [.. Enumerable.Range(0, 128).Select(code => (byte)code)];
        if (
            declared is not null
            && !((declared.IsSingleByte || declared is UTF8Encoding) && Ascii.Equals(ascii, declared.GetString(ascii)))
        )
            throw new IrregularTextException();

        byte[][] words = [.. header.Words.Where(word => Ascii.IsValid(word) && !word.Contains('"')).Select(Encoding.ASCII.GetBytes)];
        (int Rows, Encoding? Encoding, bool HasHeaderWords)[] found = Work.Map(Count, block => Read(block, (buffer, length) =>
            {
                ReadOnlySpan<byte> text = buffer.AsSpan(0, length);
                return (text.Count((byte)'\n'), EncodingOf(text, declared), header.FirstDataRow > 0 && ContainsAll(text, words));
            }));
        for (int block = 0; block < Count; block++)
            firstRows[block + 1] = firstRows[block] + found[block].Rows;

        Encoding[] encodings =
        [
            .. found
                .Select(block => block.Encoding)
                .Append(EncodingOf(head, declared))
                .OfType<Encoding>()
                .DistinctBy(each => each.CodePage),
        ];
        Encoding = encodings.Length <= 1 ? encodings.FirstOrDefault(Encoding) : throw new IrregularTextException();

        bool RepeatsHeader(int block) =>
            found[block].HasHeaderWords && Split(block) is var grid && header.FindRepeat(grid, 0, grid.RowCount) >= 0;
        (Grid lastRows, int last) = Locate(RowCount - 1);
        if (
            Work.Map(Count, RepeatsHeader).Contains(true)
            || lastRows.Filled(last).Length < 2
            || lastRows.Text(last, lastRows.Width(last) - 1) is [.., '\u001A']
        )
            throw new IrregularTextException();
    }

    /// <summary>Lends out a block's bytes and their number. They end with a line feed, and the buffer goes on a little past it.</summary>
    public T Read<T>(int block, Func<byte[], int, T> use)
    {
        int length = (int)(starts[block + 1] - starts[block]);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(length + 1 + PlainNumber.Overrun);
        try
        {
            source.Fill(starts[block], buffer.AsSpan(0, length));
            if (block == Count - 1)
                buffer[length++] = (byte)'\n';
            if (buffer[length - 1] != '\n')
                throw ByteSource.Changed();
            return use(buffer, length);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>A row as the usual splitter reads it, in the grid of its block.</summary>
    public (Grid Grid, int Row) Locate(int row)
    {
        int found = Array.BinarySearch(firstRows, row),
            block = found >= 0 ? found : ~found - 1;
        Tuple<int, Grid>? split = lastSplit;
        if (split?.Item1 != block)
            lastSplit = split = Tuple.Create(block, Split(block));
        return (split.Item2, row - firstRows[block]);
    }

    /// <summary>Null for ASCII, which reads the same in all of them.</summary>
    private static Encoding? EncodingOf(ReadOnlySpan<byte> text, Encoding? declared)
    {
        if (text.ContainsAnyInRange((byte)0, (byte)8))
            throw new IrregularTextException();
        if (Ascii.IsValid(text))
            return null;
        try
        {
            Encoding encoding = TextDecoder.Strict(declared ?? TextDecoder.Guess(text));
            encoding.GetCharCount(text);
            return encoding;
        }
        catch (Exception failure) when (failure is InvalidInputException or DecoderFallbackException)
        {
            throw new IrregularTextException();
        }
    }

    private static bool ContainsAll(ReadOnlySpan<byte> text, byte[][] words)
    {
        foreach (byte[] word in words)
        {
            if (text.IndexOf(word) < 0)
                return false;
        }

        return true;
    }

    private Grid Split(int block)
    {
        char[] text = Read(block, (buffer, length) => Encoding.GetChars(buffer, 0, length));
        var grid = new Grid(text);
        try
        {
            new FieldSplitter(text, 0, FirstLine + firstRows[block], Delimiter, trial: false).Fill(grid, int.MaxValue);
        }
        catch (InvalidInputException)
        {
            throw new IrregularTextException();
        }

        return grid.RowCount == firstRows[block + 1] - firstRows[block] ? grid : throw new IrregularTextException();
    }

    /// <summary>The start of the first line after a position, or the end.</summary>
    private long NextLine(long position, long end)
    {
        for (long at = position; at < end; at += ProbeBytes)
        {
            if (source.Read(at, ProbeBytes).IndexOf((byte)'\n') is >= 0 and int offset)
                return Math.Min(end, at + offset + 1);
            if (at - position > Cell.MaxLength / 2)
                throw new IrregularTextException();
        }

        return end;
    }
}
