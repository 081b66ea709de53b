using System.IO.Compression;
using System.IO.Hashing;
using ClusterInference.Guards;
using ClusterInference.Threading;

namespace ClusterInference.IO.Sources;

/// <summary>Reads zip archives, workbooks among them. The runtime's reader neither limits their growth nor verifies their checksums.</summary>
internal static class ZipFiles
{
    public static bool IsWorkbook(ByteSource source)
    {
        using ZipArchive archive = Open(source);
        return archive.Entries.Any(entry => entry.Name.ToUpperInvariant() is "WORKBOOK.XML" or "WORKBOOK.BIN");
    }

    /// <summary>The archive's one table. Notes on the data may stand beside it.</summary>
    public static ByteSource Unpack(ByteSource source)
    {
        using ZipArchive archive = Open(source);
        ZipArchiveEntry table = ChooseTable(archive);
        if (table.IsEncrypted)
            throw Guard.Invalid($"The zip archive has a password. Unpack it, and read the file inside.");
        Limits.CheckUnpacked((ulong)table.Length, source.Length);
        byte[] content = GC.AllocateUninitializedArray<byte>((int)table.Length);
        using var copy = new MemoryStream(content);
        Read(table, copy.Write);
        return new ByteSource(content, table.Name);
    }

    public static ZipArchive Open(ByteSource source) =>
        Guarded(() =>
        {
            var archive = new ZipArchive(source.AsStream(), ZipArchiveMode.Read, leaveOpen: true);

            // The directory is read on first use, and its damage must surface here.
            _ = archive.Entries;
            return archive;
        });

    /// <summary>Hands over an entry's bytes, block by block and never more than it declares, and then checks them.</summary>
    public static void Read(ZipArchiveEntry entry, Action<ReadOnlySpan<byte>> take)
    {
        using Stream content = Guarded(entry.Open);
        var block = new byte[1 << 16];
        var checksum = new Crc32();
        long length = 0;
        for (int count; (count = Guarded(() => content.Read(block))) > 0 && (length += count) <= entry.Length; )
        {
            Work.CheckCancelled();
            checksum.Append(block.AsSpan(0, count));
            take(block.AsSpan(0, count));
        }

        if (length != entry.Length || checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw Damaged($"the checksum of '{Guard.Shorten(entry.FullName)}' is wrong", null);
    }

    private static ZipArchiveEntry ChooseTable(ZipArchive archive)
    {
        // Folders have no name, and macOS adds hidden twins of the files.
        ZipArchiveEntry[] files = [.. archive.Entries.Where(entry => entry.Name is [not '.', ..])];
        ZipArchiveEntry? WithExtension(string extension) =>
            Array.Find(files, file => file.Name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
        if (archive.GetEntry("mimetype") is not null && archive.GetEntry("content.xml") is not null)
            throw Guard.Invalid($"The file is an OpenDocument file (ods), which cannot be read. Save the sheet as xlsx or CSV.");
        if (WithExtension(".shp") is not null && WithExtension(".dbf") is { } attributes)
            throw new InvalidInputException(
                $"The zip archive holds a shapefile. Unpack '{Guard.Shorten(attributes.Name)}'. {ForeignFormats.DBase(attributes.Name)}"
            );

        ZipArchiveEntry[] tables = files.Length == 1 ? files : Array.FindAll(files, file => !IsNotes(file.Name));
        return tables switch
        {
            [var only] => only,
            [] => throw Guard.Invalid($"The zip archive holds no table. Check that it is the right file."),
            _ => throw Guard.Invalid(
                $"The table could be any of {Guard.List(tables.Select(file => file.FullName))} in the zip archive. Unpack it, and read one of them."
            ),
        };
    }

    /// <summary>Whether a file beside a table only describes it.</summary>
    public static bool IsNotes(string name) =>
        Path.GetFileNameWithoutExtension(name).ToUpperInvariant() is "README" or "LICENSE" or "LICENCE" or "CODEBOOK"
        || Path.GetExtension(name).ToUpperInvariant()
            is ".PDF"
                or ".MD"
                or ".DOC"
                or ".DOCX"
                or ".HTML"
                or ".DO"
                or ".R"
                or ".PY"
                or ".LOG";

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw Damaged(Guard.Shorten(failure.Message), failure);
        }
    }

    private static InvalidInputException Damaged(string detail, Exception? cause) =>
        new($"The workbook or zip archive is damaged or cut short ({detail}). Copy or save it again.", cause);
}
