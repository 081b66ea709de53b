namespace ClusterInference.IO.Sources;

internal enum FileFormat
{
    Text,
    Workbook,

    /// <summary>An xls file, or a workbook with a password, which has the same container.</summary>
    OldWorkbook,
    Stata,
    Parquet,
    Gzip,
    Zip,
}

/// <summary>Tells a format by a file's first bytes.</summary>
internal static class FileFormats
{
    private const int SignatureBytes = 512;

    /// <summary>Refuses a format that is known but cannot be read.</summary>
    public static FileFormat Detect(ByteSource source)
    {
        ReadOnlySpan<byte> start = source.Read(0, SignatureBytes);
        return start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => ZipFiles.IsWorkbook(source)
                ? FileFormat.Workbook
                : FileFormat.Zip,
            [0x1F, 0x8B, ..] => FileFormat.Gzip,

            // Before 1993 a workbook had no container, and began with its first record.
            [0xD0, 0xCF, 0x11, 0xE0, ..] or [9, 0 or 2 or 4 or 8, 4 or 6 or 8 or 16, 0, ..] => FileFormat.OldWorkbook,
            [>= 102 and <= 115, 1 or 2, 1, ..] => FileFormat.Stata,
            _ when start.StartsWith("<stata_dta>"u8) => FileFormat.Stata,

            // A header may begin with these letters too, but no text has zero bytes.
            _ when start.StartsWith("PAR1"u8) && (start.Contains((byte)0) || EndsAsParquet(source)) => FileFormat.Parquet,
            _ => ForeignFormats.Advice(start, source.Name) is { } advice ? throw new InvalidInputException(advice) : FileFormat.Text,
        };
    }

    private static bool EndsAsParquet(ByteSource source) => source.Read(source.Length - 4, 4).SequenceEqual("PAR1"u8);
}
