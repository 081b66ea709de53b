using System.IO.Compression;
using ClusterInference.IO.Sources;

namespace ClusterInference.IO.Excel;

/// <summary>
/// Copies an xlsx package, with its size and checksums checked, so that cells which hold text reach us as written. ExcelDataReader would
/// read text in a date's format as an American date in the local time zone, and an error that it does not know as an empty cell.
/// </summary>
internal static class CellTags
{
    public static MemoryStream Rewrite(ByteSource source)
    {
        using ZipArchive original = ZipFiles.Open(source);
        Limits.CheckUnpacked(original.Entries.Sum(entry => (double)(ulong)entry.Length), source.Length);
        var package = new MemoryStream();
        using (var copy = new ZipArchive(package, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in original.Entries.Where(entry => entry.FullName.Length > 0))
            {
                using Stream target = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                if (entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
                    CopyXml(entry, target);
                else
                    ZipFiles.Read(entry, target.Write);
            }
        }

        package.Position = 0;
        return package;
    }

    private static void CopyXml(ZipArchiveEntry entry, Stream target)
    {
        // What follows a block's last '<' may be half a tag, and waits for the next block.
        using var pending = new MemoryStream();
        ZipFiles.Read(entry, block =>
        {
            int cut = block.LastIndexOf((byte)'<');
            if (cut >= 0)
            {
                pending.Write(block[..cut]);
                Flush(pending, target);
            }

            pending.Write(block[Math.Max(cut, 0)..]);
        });
        Flush(pending, target);
    }

    private static void Flush(MemoryStream pending, Stream target)
    {
        Span<byte> xml = pending.GetBuffer().AsSpan(0, (int)pending.Length);
        for (Span<byte> rest = xml; rest.IndexOf((byte)'<') is >= 0 and int open; )
        {
            rest = rest[(open + 1)..];
            Span<byte> tag = rest[..Math.Max(0, rest.IndexOfAny((byte)'>', (byte)'<'))];
            if (tag.IndexOfAny(" \t\r\n"u8) is > 0 and int end && tag[..end] is [(byte)'c'] or [.., (byte)':', (byte)'c'])
                RewriteCell(tag);
        }

        target.Write(xml);
        pending.SetLength(0);
    }

    /// <summary>Text loses its format. An error or an ISO date is marked as a number, which the reader hands over as text when it is none.</summary>
    private static void RewriteCell(Span<byte> tag)
    {
        Span<byte> type = Attribute(tag, (byte)'t');
        if (type is [] or [_, _, _, (byte)'n', _])
            return;
        if (type is [_, _, _, (byte)'e' or (byte)'d', _])
            type[3] = (byte)'n';
        Attribute(tag, (byte)'s').Fill((byte)' ');
    }

    /// <summary>The whole of an attribute with a name of one letter, such as t="e"; empty if the tag lacks it.</summary>
    private static Span<byte> Attribute(Span<byte> tag, byte name)
    {
        for (int at = 1; at + 3 < tag.Length; at++)
        {
            if (tag[at] == name && tag[at + 1] == '=' && tag[at - 1] <= ' ' && tag[(at + 3)..].IndexOf(tag[at + 2]) is >= 0 and int length)
                return tag.Slice(at, length + 4);
        }

        return [];
    }
}
