namespace ClusterInference.IO.Cells;

internal enum CellKind
{
    Bare,
    Quoted,

    /// <summary>A workbook's own number, printed in the invariant culture: no decimal mark or id rule applies to it.</summary>
    Number,
}

/// <summary>Where a cell's trimmed text lies in its grid's buffer. Eight bytes, and no string.</summary>
internal readonly struct Cell(int start, int length, CellKind kind)
{
    public const int MaxLength = 1 << 24;

    private readonly int packed = length << 2 | (int)kind;

    public int Start => start;

    public int Length => packed >> 2;

    public CellKind Kind => (CellKind)(packed & 3);

    public static Cell Trimmed(ReadOnlySpan<char> buffer, int start, int end, CellKind kind)
    {
        while (start < end && IsPadding(buffer[start]))
            start++;
        while (end > start && IsPadding(buffer[end - 1]))
            end--;
        return new Cell(start, end - start, kind);
    }

    // Zero-width spaces and byte-order marks come with pasted text and joined files.
    private static bool IsPadding(char c) => c is <= ' ' or > '~' && (char.IsWhiteSpace(c) || c is '\u200B' or '\uFEFF');
}
