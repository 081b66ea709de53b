using System.Runtime.CompilerServices;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;

namespace ClusterInference.IO.Delimited;

/// <summary>One pass over one block. Its arrays have an entry for each field of a row, which is null if that field is skipped.</summary>
internal sealed class BlockReader(TextBlocks blocks, int block)
{
    private readonly int firstRow = blocks.FirstRow(block),
        endRow = blocks.FirstRow(block + 1);
    private char[] decoded = new char[64];

    /// <summary>Fills in the block's rows. A column's scan is set to null at its first cell that is not a number like the others.</summary>
    public void ReadNumbers(NumberScan?[] scans, double[]?[] values) => Pass(bytes => ReadNumbers(bytes, scans, values));

    public void ReadTexts(string[]?[] texts, bool[]?[] quoted) => Pass(bytes => ReadTexts(bytes, texts, quoted));

    /// <summary>The reader returns where it stopped, which is the block's end unless the file changed since its rows were counted.</summary>
    private void Pass(Func<byte[], int> read)
    {
        if (!blocks.Read(block, (bytes, length) => bytes.AsSpan(0, length).Count((byte)'\n') == endRow - firstRow && read(bytes) == length))
            throw ByteSource.Changed();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadNumbers(byte[] bytes, NumberScan?[] scans, double[]?[] values)
    {
        var cursor = new LineCursor(bytes, (byte)blocks.Delimiter);
        for (int row = firstRow; row < endRow; row++)
        {
            for (int column = 0; column < scans.Length; column++)
            {
                int start = cursor.Position;
                if (scans[column] is not { } scan)
                {
                    cursor.Field(out _);
                }
                else if (cursor.TryNumber(out double value, out NumberShape shape) && !scan.Missing.MaySpell(value))
                {
                    values[column]![row] = value;
                    if (!scan.TryAdd(row, shape))
                        scans[column] = null;
                }
                else
                {
                    cursor.Position = start;
                    ReadOnlySpan<byte> field = cursor.Field(out bool quoted);
                    if (!scan.TryRead(row, Decode(field, quoted), CellKind.Bare, out values[column]![row]))
                        scans[column] = null;
                }

                cursor.EndField(column == scans.Length - 1);
            }
        }

        return cursor.Position;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadTexts(byte[] bytes, string[]?[] texts, bool[]?[] quoted)
    {
        var known = new HashSet<string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        var cursor = new LineCursor(bytes, (byte)blocks.Delimiter);
        for (int row = firstRow; row < endRow; row++)
        {
            for (int column = 0; column < texts.Length; column++)
            {
                ReadOnlySpan<byte> field = cursor.Field(out bool isQuoted);
                if (texts[column] is { } cells)
                {
                    ReadOnlySpan<char> text = Decode(field, isQuoted);
                    if (!known.TryGetValue(text, out string? shared))
                        known.Set.Add(shared = text.ToString());
                    (cells[row], quoted[column]![row]) = (shared, isQuoted);
                }

                cursor.EndField(column == texts.Length - 1);
            }
        }

        return cursor.Position;
    }

    /// <summary>A field's text, good until the next call.</summary>
    private ReadOnlySpan<char> Decode(ReadOnlySpan<byte> field, bool quoted)
    {
        if (decoded.Length < field.Length)
            decoded = new char[2 * field.Length];
        ReadOnlySpan<char> text = decoded.AsSpan(0, blocks.Encoding.GetChars(field, decoded));
        if (quoted && text.Contains('"'))
            text = text.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        Cell cell = Cell.Trimmed(text, 0, text.Length, CellKind.Bare);
        return text.Slice(cell.Start, cell.Length);
    }
}
