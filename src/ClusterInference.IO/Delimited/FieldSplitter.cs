using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.Threading;

namespace ClusterInference.IO.Delimited;

/// <summary>
/// Splits text into fields as RFC 4180 does, and also takes padding around quotes and any mix of line ends. It keeps what the
/// later rules need: each row's line in the file, and which fields were quoted.
/// </summary>
/// <param name="text">The buffer. Unless this is a trial, doubled quotes in it are undone in place.</param>
/// <param name="position">Where to start.</param>
/// <param name="line">The line at that position.</param>
/// <param name="delimiter">The character between fields.</param>
/// <param name="trial">Whether the delimiter is only being tried, so that bad quoting is no error.</param>
internal sealed class FieldSplitter(char[] text, int position, int line, char delimiter, bool trial)
{
    // Some DOS programs end a file with Ctrl-Z.
    private readonly int end = text.AsSpan().TrimEnd('\u001A').Length;

    public void Fill(Grid grid, int mostRows)
    {
        while (position < end && grid.RowCount < mostRows)
        {
            Work.CheckCancelled();
            ReadRow(grid);
        }
    }

    /// <summary>The position after the line end that follows, or the end of the text.</summary>
    public static int NextLine(ReadOnlySpan<char> text, int position)
    {
        int offset = text[position..].IndexOfAny('\r', '\n');
        return offset < 0 ? text.Length : position + offset + (text[(position + offset)..] is ['\r', '\n', ..] ? 2 : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRow(Grid grid)
    {
        int firstLine = line;
        while (true)
        {
            SkipPadding();

            // ="01" is how exports stop a spreadsheet from dropping leading zeros.
            if (position + 1 < end && text[position] == '=' && text[position + 1] == '"')
                position++;
            grid.Add(position < end && text[position] == '"' ? ReadQuoted() : ReadBare());
            if (AtLineEnd())
                break;
            position++;
            if (delimiter == ' ')
            {
                SkipPadding();
                if (AtLineEnd())
                    break;
            }
        }

        position = NextLine(text, position);
        line++;
        grid.EndRow(firstLine);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cell ReadBare()
    {
        int start = position,
            length = text.AsSpan(start, end - start).IndexOfAny(delimiter, '\r', '\n');
        position = length < 0 ? end : start + length;
        return Field(start, position, CellKind.Bare);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cell ReadQuoted()
    {
        int opened = line,
            start = ++position,
            written = start;
        for (; position < end; position++, written++)
        {
            char c = text[position];
            if (c == '"' && (++position == end || text[position] != '"'))
            {
                if (delimiter != ' ')
                    SkipPadding();
                if (AtLineEnd() || text[position] == delimiter)
                    return Field(start, written, CellKind.Quoted);
                break;
            }

            if (c == '\r' || (c == '\n' && text[position - 1] != '\r'))
                line++;
            if (!trial)
                text[written] = c;
        }

        if (!trial)
            throw Guard.Invalid(
                $"The quote that opens a field on line {opened} is not closed at the end of a field. Close it, and double any quote inside the field; if that line is a title, set {FileSetting.HeaderLine}."
            );
        (position, line) = (start, opened);
        return ReadBare();
    }

    private Cell Field(int start, int stop, CellKind kind) =>
        stop - start <= Cell.MaxLength ? Cell.Trimmed(text, start, stop, kind)
        : trial ? default
        : throw Guard.Invalid(
            $"A field on line {line} is longer than the limit of {Cell.MaxLength:N0} characters. Check the quotes and {FileSetting.Delimiter}."
        );

    private bool AtLineEnd() => position >= end || text[position] is '\r' or '\n';

    private void SkipPadding()
    {
        while (position < end && (text[position] is ' ' || (text[position] is '\t' or '\u00A0' or '\uFEFF' && text[position] != delimiter)))
            position++;
    }
}
