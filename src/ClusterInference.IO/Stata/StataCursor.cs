using System.Text;
using System.Text.Unicode;
using ClusterInference.Guards;
using ClusterInference.IO.Delimited;

namespace ClusterInference.IO.Stata;

/// <summary>Walks through a dta file. Every read is checked against the file's length.</summary>
internal sealed class StataCursor(byte[] bytes, Encoding? declared)
{
    private readonly Encoding? encoding = declared is null ? null : TextDecoder.Strict(declared);

    public int Position { get; private set; }

    public int Remaining => bytes.Length - Position;

    public int Release { get; set; }

    public bool BigEndian { get; set; }

    /// <summary>From format 117 on, each section stands between tags.</summary>
    public bool Tagged => Release >= 117;

    /// <summary>The bytes given to the name of a variable or of a set of labels.</summary>
    public int NameWidth => Release >= 118 ? 129 : 33;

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
        if (Tagged && !Accept(tags))
            throw Damaged($"{tags} is missing at byte {Position:N0}");
    }

    /// <summary>The text before the first zero byte. Older formats do not record an encoding, and other programs write UTF-8 in them.</summary>
    public string Text(ReadOnlySpan<byte> field)
    {
        field = field.IndexOf((byte)0) is >= 0 and int end ? field[..end] : field;
        try
        {
            return (
                (Release >= 118 || encoding is null) && Utf8.IsValid(field) ? Encoding.UTF8 : encoding ?? TextDecoder.Windows1252
            ).GetString(field);
        }
        catch (DecoderFallbackException)
        {
            throw Guard.Invalid(
                $"Some text in the Stata file is not valid {encoding!.WebName}. Set Encoding to the encoding it was saved in."
            );
        }
    }
}
