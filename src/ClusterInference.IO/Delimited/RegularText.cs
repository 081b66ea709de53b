using System.Text;
using ClusterInference.Data;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;
using ClusterInference.IO.Tables;

namespace ClusterInference.IO.Delimited;

/// <summary>
/// The fast way to read a large text file in which, below the header, every line is one full row. The file is never held whole: blocks
/// of lines are read in parallel. It has no rules of its own. The header and the cells go through the usual ones, and at any doubt
/// about the layout it gives up, so that <see cref="DelimitedFile"/> reads or refuses the file.
/// </summary>
internal static class RegularText
{
    /// <summary>Small enough to stay in a core's cache between the copy and the parse.</summary>
    public const int BlockBytes = 1 << 18;

    // The delimiter and the titles are judged on the first hundred rows that are not blank.
    private const int HeadLines = 200,
        LeastHeadRows = 101;

    /// <summary>The table, or null if the file is small or not regular.</summary>
    public static Dataset? TryRead(ByteSource source, DataFileOptions options, int blockBytes = BlockBytes)
    {
        Limits.CheckBytes(source.Length);
        if (source.Length <= 2L * blockBytes || ReadHead(source, HeadLines + (long)(options.HeaderLine ?? 0), blockBytes) is not { } head)
            return null;
        try
        {
            (Grid grid, TableHeader header) = Split(head, options);
            int firstLine = grid.Line(header.FirstDataRow),
                start = AfterLines(head, firstLine - 1);
            bool isMarked = head.StartsWith(Encoding.UTF8.Preamble);
            var blocks = new TextBlocks(source, start == 0 && isMarked ? Encoding.UTF8.Preamble.Length : start, blockBytes)
            {
                Delimiter = grid.Delimiter!.Value,
                FirstLine = firstLine,
            };
            blocks.Survey(head, header, isMarked ? Encoding.UTF8 : options.Encoding);
            Limits.CheckTable(header.Names.Length, (double)header.Names.Length * blocks.RowCount);
            return TableReader.Read(header, new BlockBody(blocks, header.Names.Length), options);
        }
        catch (IrregularTextException)
        {
            return null;
        }
    }

    /// <summary>The first so many lines; null if the file has fewer, or they are very long.</summary>
    private static byte[]? ReadHead(ByteSource source, long lines, int blockBytes)
    {
        for (long length = blockBytes; length < 4 * source.Length && length <= Cell.MaxLength * 4L; length *= 4)
        {
            byte[] start = source.Read(0, (int)length);
            if (start.Count((byte)'\n') >= lines)
                return start[..AfterLines(start, (int)lines)];
        }

        return null;
    }

    private static int AfterLines(ReadOnlySpan<byte> text, int lines)
    {
        int at = 0;
        for (int line = 0; line < lines; line++)
            at += text[at..].IndexOf((byte)'\n') + 1;
        return at;
    }

    private static (Grid Grid, TableHeader Header) Split(byte[] head, DataFileOptions options)
    {
        try
        {
            // Lines are counted by their line feeds, so a carriage return must not end one alone.
            if (head.Count((byte)'\r') != head.Count("\r\n"u8))
                throw new IrregularTextException();
            Grid grid = DelimitedFile.Read(head, options);
            TableLayout.CheckStart(grid, options);
            return grid is { RowCount: >= LeastHeadRows, Delimiter: '\t' or (> ' ' and <= '~' and not ('+' or '=')) }
                ? (grid, new TableHeader(grid, options))
                : throw new IrregularTextException();
        }
        catch (InvalidInputException)
        {
            // The fault may be only that the head ends inside quotes.
            throw new IrregularTextException();
        }
    }
}
