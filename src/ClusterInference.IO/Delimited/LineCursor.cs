using System.Runtime.CompilerServices;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Delimited;

/// <summary>
/// Steps through the fields of a block's bytes. It takes only what <see cref="FieldSplitter"/> would split alike: bare fields, and quotes
/// that span a whole field on one line.
/// </summary>
/// <param name="text">Whole lines, and a few bytes more.</param>
/// <param name="delimiter">The byte between fields.</param>
internal ref struct LineCursor(ReadOnlySpan<byte> text, byte delimiter)
{
    private const byte Quote = (byte)'"';

    private readonly ReadOnlySpan<byte> text = text;
    private readonly byte otherMark = delimiter == ',' ? (byte)'.' : (byte)',';
    private bool rowIsFilled;

    public int Position { get; set; }

    /// <summary>Steps over the field if it is a plain number, with or without quotes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryNumber(out double value, out NumberShape shape)
    {
        bool quoted = text[Position] == Quote;
        int end = PlainNumber.Read(text, quoted ? Position + 1 : Position, otherMark, out value, out shape);
        if (end < 0 || (quoted && text[end++] != Quote) || !EndsField(text[end]))
            return false;
        (Position, rowIsFilled) = (end, true);
        return true;
    }

    /// <summary>Steps over a field, and gives its bytes with their padding and any doubled quotes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Field(out bool quoted)
    {
        ReadOnlySpan<byte> rest = text[Position..];
        quoted = rest[0] == Quote;
        ReadOnlySpan<byte> field = quoted ? rest[1..ClosingQuote(rest)] : rest[..rest.IndexOfAny(delimiter, (byte)'\r', (byte)'\n')];
        Position += quoted ? field.Length + 2 : field.Length;

        // A quote after padding or an equals sign opens a field too.
        bool startsPlainly = field is [> (byte)' ' and <= (byte)'~' and not (byte)'=', ..];
        if (!startsPlainly && !quoted && field.Contains(Quote))
            throw new IrregularTextException();
        rowIsFilled = rowIsFilled || startsPlainly || field.ContainsAnyInRange((byte)'0', (byte)'9');
        return field;
    }

    /// <summary>Steps over what must follow a field. A row that may be blank is no row to the usual splitter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndField(bool endsRow)
    {
        if (!endsRow)
        {
            if (text[Position++] != delimiter)
                throw new IrregularTextException();
            return;
        }

        Position += text[Position] == '\r' ? 1 : 0;
        if (text[Position++] != '\n' || !rowIsFilled)
            throw new IrregularTextException();
        rowIsFilled = false;
    }

    private static int ClosingQuote(ReadOnlySpan<byte> field)
    {
        for (int at = 1; ; at += 2)
        {
            at += field[at..].IndexOfAny(Quote, (byte)'\r', (byte)'\n');
            if (field[at] != Quote)
                throw new IrregularTextException();
            if (field[at + 1] != Quote)
                return at;
        }
    }

    private readonly bool EndsField(byte next) => next == delimiter || next is (byte)'\n' or (byte)'\r';
}
