using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ClusterInference.Guards;
using ClusterInference.IO.Delimited;

namespace ClusterInference.IO.Stata;

/// <summary>Walks through a dta file. Every read is checked against the file's length.</summary>
internal sealed class StataCursor(byte[] bytes, Encoding? declared)
{
    private static readonly Wording Foreign = Wording.Of(
        $"is not UTF-8 and does not look like Windows-1252. Set {FileSetting.Encoding} to the one that the file was saved in."
    );

    private readonly Encoding? encoding = declared is null ? null : TextDecoder.Strict(declared);

    public int Position { get; private set; }

    public int Remaining => bytes.Length - Position;

    public StataLayout Layout { get; set; }

    public bool BigEndian { get; set; }

    public static InvalidInputException Damaged(FormattableString cause) =>
        Guard.Invalid($"The Stata file is damaged or cut short: {FormattableString.Invariant(cause)}. Copy or save it again.");

    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > Remaining)
            throw Damaged($"{count:N0} bytes should follow byte {Position:N0}, but {Remaining:N0} do");
        Position += (int)count;
        return bytes.AsSpan(Position - (int)count, (int)count);
    }

    public long Unsigned(int width) => (long)Unsigned(Take(width));

    public ulong Unsigned(ReadOnlySpan<byte> field)
    {
        ulong value = 0;
        for (int at = 0; at < field.Length; at++)
            value = value << 8 | field[BigEndian ? at : field.Length - 1 - at];
        return value;
    }

    /// <summary>Steps over the marker if it comes next.</summary>
    public bool Accept(string marker)
    {
        bool found = marker.Length <= Remaining && Ascii.Equals(bytes.AsSpan(Position, marker.Length), marker);
        Position += found ? marker.Length : 0;
        return found;
    }

    /// <summary>Steps over tags that must come next, in the formats that have any.</summary>
    public void Expect(string tags)
    {
        if (Layout.IsTagged && !Accept(tags))
            throw Damaged($"{tags} is missing at byte {Position:N0}");
    }

    /// <summary>A name or a format. Even if garbled it tells its variable from the others, so it is never refused.</summary>
    public string Name(int width) => Text(Take(width), out _);

    /// <summary>The text before the first zero byte. Older formats do not record an encoding, and other programs write UTF-8 in them.</summary>
    /// <param name="field">The bytes.</param>
    /// <param name="fault">If the text is likely to be garbled, the rest of a sentence that says so.</param>
    public string Text(ReadOnlySpan<byte> field, out Wording? fault)
    {
        field = field.IndexOf((byte)0) is >= 0 and int end ? field[..end] : field;
        fault = null;
        if ((Layout.IsUnicode || encoding is null or UTF8Encoding) && AsUtf8(field) is { } text)
            return text;
        if (encoding is null && TextDecoder.FindForeign(field) >= 0)
            fault = Foreign;
        try
        {
            return (encoding ?? TextDecoder.Windows1252).GetString(field);
        }
        catch (DecoderFallbackException)
        {
            fault = Wording.Of($"is not valid {encoding!.WebName}. Set {FileSetting.Encoding} to the one that the file was saved in.");
            return TextDecoder.Windows1252.GetString(field);
        }
    }

    /// <summary>A fixed width may cut the last character in two. Its bytes are then spelled out, so that no two values merge.</summary>
    private static string? AsUtf8(ReadOnlySpan<byte> field)
    {
        if (Utf8.IsValid(field))
            return Encoding.UTF8.GetString(field);
        OperationStatus status = Utf8.ToUtf16(
            field,
            new char[field.Length],
            out int whole,
            out _,
            replaceInvalidSequences: false,
            isFinalBlock: false
        );
        return status == OperationStatus.NeedMoreData && !Ascii.IsValid(field[..whole])
            ? $"{Encoding.UTF8.GetString(field[..whole])}<{Convert.ToHexString(field[whole..])}>"
            : null;
    }
}
