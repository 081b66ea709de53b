using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using ClusterInference.Threading;

namespace ClusterInference.IO.Sources;

/// <summary>Unpacks a gzip file. It ends with the checksum and length of its last part, which is usually its only one.</summary>
internal static class GzipFiles
{
    private const int TrailerBytes = 8,
        MostPadding = 1 << 20;

    // The header of an empty part, with room for a file's name.
    private const int MostHeader = 300;

    private static ReadOnlySpan<byte> PartStart => [0x1F, 0x8B, 8];

    public static ByteSource Unpack(ByteSource source)
    {
        byte[] end = source.Length > TrailerBytes ? source.Read(source.Length - 4, 4) : throw Damaged(null);
        uint lastLength = BinaryPrimitives.ReadUInt32LittleEndian(end);

        // A file that is cut short ends in random bytes, so a length past the limit is not believed until it is counted.
        byte[] content = GC.AllocateUninitializedArray<byte>(lastLength <= Limits.MostUnpacked(source.Length) ? (int)lastLength : 0);
        long length = Inflate(source, content);
        if (length != content.Length)
            Inflate(source, content = GC.AllocateUninitializedArray<byte>((int)length));

        // The decompressor takes an early end for the real one.
        return HasTrailerOf(source, content) ? new ByteSource(content, source.Name) : throw Damaged(null);
    }

    /// <summary>
    /// Zeros may pad a whole file, but they also fill the rest of a broken download, so the trailer is sought where they start. It has
    /// zeros of its own, and is nothing else if the last part is empty, as bgzip makes it.
    /// </summary>
    private static bool HasTrailerOf(ByteSource source, byte[] content)
    {
        byte[] tail = source.Read(Math.Max(0, source.Length - MostPadding), MostPadding);
        ReadOnlySpan<byte> filled = tail.AsSpan().TrimEnd((byte)0);
        if (
            filled.EndsWith((byte)3)
            && tail.Length - filled.Length > TrailerBytes
            && filled[^Math.Min(filled.Length, MostHeader)..].IndexOf(PartStart) >= 0
        )
            return true;
        for (int end = Math.Max(filled.Length, TrailerBytes); end <= Math.Min(filled.Length + 3, tail.Length); end++)
        {
            (uint checksum, uint length) = (
                BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(end - 8)),
                BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(end - 4))
            );
            if (length > 0 && length <= content.Length && Crc32.HashToUInt32(content.AsSpan(^(int)length..)) == checksum)
                return true;
        }

        return false;
    }

    /// <summary>Fills the buffer as far as the content goes, and counts the rest without keeping it.</summary>
    private static long Inflate(ByteSource source, byte[] buffer)
    {
        var spare = new byte[1 << 20];
        try
        {
            using var stream = new GZipStream(source.AsStream(), CompressionMode.Decompress, leaveOpen: true);
            for (long length = 0; ; )
            {
                Work.CheckCancelled();
                int count = stream.Read(
                    length < buffer.Length ? buffer.AsSpan((int)length, (int)Math.Min(spare.Length, buffer.Length - length)) : spare
                );
                if (count == 0)
                    return length;
                Limits.CheckUnpacked(length += count, source.Length);
            }
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
    }

    private static InvalidInputException Damaged(Exception? cause) =>
        new("The gzip file is damaged or cut short. Copy or download it again.", cause);
}
