using System.Text;

namespace ClusterInference.IO.Sources;

/// <summary>Names the formats that cannot be read, each with a way to convert it.</summary>
internal static class ForeignFormats
{
    private static ReadOnlySpan<byte> SasMark => [0xC2, 0xEA, 0x81, 0x60, 0xB3, 0x14, 0x11, 0xCF];

    /// <summary>The message for a file that starts so; null if it may be text.</summary>
    public static string? Advice(ReadOnlySpan<byte> start, string name) =>
        Statistical(start, name) ?? Packed(start, name) ?? Document(start);

    public static string DBase(string name) =>
        ViaR("a dBase table, such as a shapefile's attributes", "foreign::read.dbf({0})", name, ".dbf");

    private static string? Statistical(ReadOnlySpan<byte> start, string name)
    {
        if (start is [(byte)'R', (byte)'D', (byte)'X' or (byte)'A' or (byte)'B', (byte)'2' or (byte)'3', (byte)'\n', ..])
            return Workspace(name);
        if (start is [(byte)'X', (byte)'\n', 0, 0, 0, 2 or 3, ..])
            return SingleObject(name);
        if (start.StartsWith("$FL2"u8) || start.StartsWith("$FL3"u8))
            return ViaR("an SPSS file", "haven::read_sav({0})", name, ".sav");
        if (start.IndexOf("ASCII SPSS PORT FILE"u8) >= 0)
            return ViaR("a portable SPSS file", "haven::read_por({0})", name, ".por");
        if (start.IndexOf(SasMark) == 12)
            return ViaR("a SAS data set", "haven::read_sas({0})", name, ".sas7bdat");
        if (start.StartsWith("HEADER RECORD*******LIB"u8))
            return ViaR("a SAS transport file", "haven::read_xpt({0})", name, ".xpt");
        if (start.StartsWith("ARROW1\0"u8) || start.StartsWith("FEA1\0"u8))
            return ViaR("an Arrow or Feather file", "arrow::read_feather({0})", name, ".feather");
        if (start is [0, 0, 0x27, 0x0A, ..])
            return DBase(Path.ChangeExtension(name, ".dbf"))
                .Replace("a dBase table, such as a shapefile's attributes", "a shapefile, whose table is the dBase file beside it");

        // A version, the year, month and day of the last change, three sizes, and two spare bytes.
        return
            start is [2 or 3 or 4 or 5 or 0x30 or 0x31 or 0x32 or 0x83 or 0x8B or 0xF5, _, <= 12, <= 31, _, _, _, _, > 0, _, _, _, 0, 0, ..]
            ? DBase(name)
            : null;
    }

    private static string? Packed(ReadOnlySpan<byte> start, string name)
    {
        (string Kind, string Command)? packer = start switch
        {
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, 0x26, ..] => ("compressed with bzip2", "bzip2 -dk"),
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => ("compressed with xz", "xz -dk"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("compressed with Zstandard", "zstd -d"),
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => ("a 7-Zip archive", "7z x"),
            _ when start.IndexOf("\0ustar"u8) == 256 => ("a tar archive", "tar -xf"),
            _ => null,
        };
        if (packer is not var (kind, command))
            return null;

        // R compresses its files in these ways too, and then only the name shows what is inside.
        return Path.GetExtension(name).ToUpperInvariant() switch
        {
            ".RDA" or ".RDATA" => Workspace(name),
            ".RDS" => SingleObject(name),
            _ => $"The file is {kind}, which cannot be read. Unpack it with: {command} {Quoted(name, "")}",
        };
    }

    private static string? Document(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> text = start.StartsWith(Encoding.UTF8.Preamble) ? start[3..] : start;
        string opening = Encoding.Latin1.GetString(text).TrimStart().ToUpperInvariant();
        bool Opens(params string[] marks) => marks.Any(mark => opening.StartsWith(mark, StringComparison.Ordinal));
        string? kind =
            Opens("%PDF-") ? "a PDF document"
            : Opens("<?XML", "<HTML", "<!DOCTYPE", "<TABLE") ? "a web page or XML"
            : Opens("SQLITE FORMAT 3\0") ? "an SQLite database"
            : null;
        return kind is null ? null : $"The file is {kind}, which cannot be read. Save the table as CSV, xlsx or Stata dta.";
    }

    private static string Workspace(string name) => ViaR("an R workspace (RData)", "get(load({0})[1])", name, ".rda");

    private static string SingleObject(string name) => ViaR("an R object (rds)", "readRDS({0})", name, ".rds");

    private static string ViaR(string kind, string reader, string name, string extension) =>
        $"The file is {kind}, which cannot be read. Convert it in R with: write.csv({reader.Replace("{0}", Quoted(name, extension))}, 'converted.csv', row.names = FALSE)";

    /// <summary>The name for a line that may be pasted. One that could end its quotes gives way to a stand-in.</summary>
    private static string Quoted(string name, string extension) =>
        name.Length > 0 && name[0] != '-' && !name.AsSpan().ContainsAny("'\\\n") ? $"'{name}'" : $"'data{extension}'";
}
