using ClusterInference.Guards;

namespace ClusterInference.IO;

internal enum FileFormat
{
    Text,
    Workbook,
    Stata,
}

/// <summary>Tells a format by a file's first bytes.</summary>
internal static class FileFormats
{
    public static FileFormat Detect(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..])
            return FileFormat.Workbook;
        if (bytes.StartsWith("<stata_dta>"u8) || bytes is [>= 102 and <= 115, 1 or 2, 1, ..])
            return FileFormat.Stata;
        return Foreign(bytes) is { } kind
            ? throw Guard.Invalid($"The file is {kind}, which cannot be read. Save the table as plain CSV, xlsx or Stata dta.")
            : FileFormat.Text;
    }

    private static string? Foreign(ReadOnlySpan<byte> bytes) =>
        bytes is [0xD0, 0xCF, 0x11, 0xE0, ..] ? "an old (xls) or password-protected workbook"
        : bytes is [0x1F, 0x8B, ..] ? "compressed with gzip (as R's rds and RData files are)"
        : bytes.StartsWith("PAR1"u8) && bytes.EndsWith("PAR1"u8) ? "a Parquet file"
        : bytes.StartsWith("$FL2"u8) ? "an SPSS file"
        : bytes.StartsWith("%PDF-"u8) ? "a PDF document"
        : bytes.StartsWith("<?xml"u8) || bytes.StartsWith("<html"u8) || bytes.StartsWith("<!DOCTYPE"u8) || bytes.StartsWith("<!doctype"u8)
            ? "a web page or XML"
        : null;
}
