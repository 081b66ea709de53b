using System.IO.Compression;
using ClusterInference.Guards;

namespace ClusterInference.IO.Excel;

/// <summary>Checks a workbook's container first: neither the zip nor the workbook reader limits its growth or verifies its checksums.</summary>
internal static class ZipCheck
{
    // Worksheets shrink some 5 to 30 times, and deflate can reach 1,000.
    private const int MaxRatio = 200;
    private const int AlwaysAllowed = 10_000_000;

    private static readonly uint[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(index => Enumerable.Range(0, 8).Aggregate((uint)index, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320))),
    ];

    public static void Verify(byte[] bytes, CancellationToken cancellationToken)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes), ZipArchiveMode.Read);
        double unpacked = archive.Entries.Sum(entry => (double)(ulong)entry.Length);
        if (unpacked > Math.Clamp((double)MaxRatio * bytes.Length, AlwaysAllowed, Limits.Bytes))
            throw Guard.Invalid(
                $"The workbook would unpack to {unpacked:N0} bytes, past the limit of {MaxRatio} times its size or {Limits.Bytes:N0} bytes. If it is not damaged, save the sheet as CSV."
            );
        if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
            throw Guard.Invalid($"The file is a zip archive but not an xlsx workbook. Unpack it, or save the table as xlsx or CSV.");

        var block = new byte[1 << 16];
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            using Stream content = entry.Open();
            (uint crc, long length) = (uint.MaxValue, 0);
            for (int count; length <= entry.Length && (count = content.Read(block)) > 0; length += count)
            {
                cancellationToken.ThrowIfCancellationRequested();
                foreach (byte value in block.AsSpan(0, count))
                    crc = CrcTable[(byte)crc ^ value] ^ (crc >> 8);
            }

            if (~crc != entry.Crc32 || length != entry.Length)
                throw new InvalidDataException($"The checksum of '{Guard.Shorten(entry.FullName)}' is wrong.");
        }
    }
}
