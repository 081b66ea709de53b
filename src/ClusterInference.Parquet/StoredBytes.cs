using System.Buffers;
using System.Text.Unicode;
using ClusterInference.Data;
using ClusterInference.IO.Cells;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace ClusterInference.IO;

/// <summary>Reads strings, UUIDs and bare bytes as text. Older writers store text as bare bytes, and other bytes serve as ids.</summary>
internal static class StoredBytes
{
    private const int BytesIn128Bits = 16;

    private static readonly SearchValues<byte> Unprintable = SearchValues.Create([
        .. Enumerable.Range(0, ' ').Where(code => code is not ('\t' or '\n' or '\r')).Select(code => (byte)code),
    ]);

    /// <summary>Bytes in the native reader's memory, which last until its next batch.</summary>
    public static unsafe ReadOnlySpan<byte> At(nint start, int length) => new((void*)start, length);

    public static ColumnPiece Read(ParquetPart part, int field, ColumnDescriptor stored, LogicalTypeEnum meaning, MissingCodes missing)
    {
        (bool isFixed, int width) = (stored.PhysicalType == PhysicalType.FixedLenByteArray, stored.TypeLength);
        Func<string?, string?> share = missing.SharedTexts();
        string?[] Texts(Func<ReadOnlySpan<byte>, string> spell) =>
            isFixed
                ? part.Read<FixedLenByteArray, string?>(field, value => share(spell(At(value.Pointer, width))), null)
                : part.Read<ByteArray, string?>(field, value => share(spell(At(value.Pointer, value.Length))), null);
        if (meaning == LogicalTypeEnum.Uuid)
            return new ColumnPiece(ColumnKind.Text, null, Texts(bytes => new Guid(bytes, bigEndian: true).ToString()));

        // Zeros at the end pad a short text, except in 16 bytes, where polars writes the number 65 as an A and fifteen zeros.
        bool mayBeRaw = meaning == LogicalTypeEnum.None,
            mayBeNumbers = isFixed && width == BytesIn128Bits,
            isRaw = false;
        string Decode(ReadOnlySpan<byte> bytes)
        {
            bool isText = Utf8.IsValid(bytes);
            isRaw |= mayBeRaw && (mayBeNumbers ? !isText || bytes.ContainsAny(Unprintable) : IsBinary(bytes));
            return isText ? Encoding.UTF8.GetString(bytes) : Convert.ToHexString(bytes);
        }

        string?[] texts = Texts(Decode);
        return new ColumnPiece(ColumnKind.Text, null, isRaw ? Texts(Convert.ToHexString) : texts) { IsRaw = isRaw };
    }

    private static bool IsBinary(ReadOnlySpan<byte> bytes) => bytes.TrimEnd((byte)0).ContainsAny(Unprintable);
}
