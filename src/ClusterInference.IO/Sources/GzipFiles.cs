using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using ClusterInference.Threading;

namespace ClusterInference.IO.Sources;

/// <summary>Unpacks a gzip file. It ends with the checksum and length of its last part, which is usually its only one.</summary>
internal static class GzipFiles
{
    private const int TrailerBytes = 8;

    public static ByteSource Unpack(ByteSource source)
    {
        byte[] trailer = source.Length > TrailerBytes ? source.Read(source.Length - TrailerBytes, TrailerBytes) : throw Damaged(null);
        (uint checksum, uint lastLength) = (
            BinaryPrimitives.ReadUInt32LittleEndian(trailer),
            BinaryPrimitives.ReadUInt32LittleEndian(trailer.AsSpan(4))
        );

        // A file that is cut short ends in random bytes, so a length past the limit is not believed until it is counted.
        byte[] content = GC.AllocateUninitializedArray<byte>(lastLength <= Limits.MostUnpacked(source.Length) ? (int)lastLength : 0);
        long length = Inflate(source, content);
        if (length != content.Length)
            Inflate(source, content = GC.AllocateUninitializedArray<byte>((int)length));

        // The decompressor takes an early end for the real one.
        if (lastLength > length || Crc32.HashToUInt32(content.AsSpan((int)(length - lastLength))) != checksum)
            throw Damaged(null);
        return new ByteSource(content, source.Name);
    }

    /// <summary>Fills the buffer as far as the content goes, and counts the rest without keeping it.</summary>
    private static long Inflate(ByteSource source, byte[] buffer)
    {
        var spare = new byte[1 << 20];
        try
        {
            using var stream = new GZipStream(source.AsStream(), CompressionMode.Decompress, leaveOpen: true);
            for (long length = 0; ;)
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
