using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ClusterInference.Guards;

namespace ClusterInference.IO.Delimited;

/// <summary>Turns bytes into characters. No byte is ever replaced, since that could merge two ids.</summary>
internal static class TextDecoder
{
    /// <summary>Asked of the provider directly, which spares the process a registration.</summary>
    public static Encoding Windows1252 => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static char[] Decode(ReadOnlySpan<byte> bytes, Encoding? declared)
    {
        (Encoding? marked, int skip) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ => ((Encoding?)null, 0),
        };
        bytes = bytes[skip..];
        Encoding encoding = Strict(marked ?? declared ?? Guess(bytes));
        try
        {
            char[] text = GC.AllocateUninitializedArray<char>(encoding.GetCharCount(bytes));
            encoding.GetChars(bytes, text);
            return text.AsSpan().ContainsAnyInRange('\0', '\u0008')
                ? throw Guard.Invalid(
                    $"The file holds binary data, so it is damaged or not CSV, Excel or Stata dta. Save it again in one of those formats or, if it is text, set {FileSetting.Encoding}."
                )
                : text;
        }
        catch (DecoderFallbackException failure)
        {
            throw Guard.Invalid(
                $"The file is not valid {encoding.WebName} near byte {skip + failure.Index:N0}. It is damaged or in another encoding: save it again as UTF-8, or set {FileSetting.Encoding}."
            );
        }
    }

    /// <summary>A copy that throws on bytes it cannot decode.</summary>
    public static Encoding Strict(Encoding encoding)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        return strict;
    }

    public static Encoding Guess(ReadOnlySpan<byte> bytes)
    {
        // Digits and delimiters in UTF-16 leave every second byte zero.
        int even = 0,
            odd = 0,
            sample = Math.Min(bytes.Length, 4096);
        for (int at = 0; at + 1 < sample; at += 2)
            (even, odd) = (even + (bytes[at] == 0 ? 1 : 0), odd + (bytes[at + 1] == 0 ? 1 : 0));
        if (Math.Abs(even - odd) > sample / 8)
            return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;

        // A file that is partly UTF-8 would spell one id in two ways as Windows-1252, so it is left to fail as UTF-8.
        if (Utf8.IsValid(bytes) || HasMultibyteUtf8(bytes))
            return Encoding.UTF8;

        return FindForeign(bytes) is >= 0 and int foreign
            ? throw Guard.Invalid(
                $"The text on line {1 + bytes[..foreign].Count((byte)'\n')} is not UTF-8 and does not look like Windows-1252. Set {FileSetting.Encoding}, or save the file as UTF-8."
            )
            : Windows1252;
    }

    /// <summary>Western words have an accent here and there; other scripts fill whole words with such bytes. The first such place, or −1.</summary>
    public static int FindForeign(ReadOnlySpan<byte> bytes)
    {
        for (int at = 0, run = 0; at < bytes.Length; at++)
        {
            run = bytes[at] > 0xA0 ? run + 1 : 0;
            if (run == 4)
                return at;
        }

        return -1;
    }

    private static bool HasMultibyteUtf8(ReadOnlySpan<byte> bytes)
    {
        for (int at; (at = bytes.IndexOfAnyInRange((byte)0xC2, (byte)0xF4)) >= 0; bytes = bytes[(at + 1)..])
        {
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out _) == OperationStatus.Done)
                return true;
        }

        return false;
    }
}
