using System.Buffers.Binary;

namespace ClusterInference.IO.Excel;

/// <summary>
/// Checks that an xls file's records follow one another to the end of every sheet. The format has no checksum, and ExcelDataReader takes
/// a break in that chain for the sheet's end, which would lose rows unseen.
/// </summary>
internal static class XlsRecords
{
    private const int EndOfPart = 0x000A,
        MostColumns = 256;

    public static void Check(byte[] bytes)
    {
        try
        {
            if (bytes[0] == 9)
                Walk(bytes);
            else if (new CompoundFile(bytes) is var file && (file.Stream("Workbook") ?? file.Stream("Book")) is { } records)
                Walk(records);
        }
        catch (InvalidDataException failure)
        {
            throw SheetCursor.Damaged(failure.Message, failure);
        }
    }

    public static void CheckWidth(Sheet sheet)
    {
        if (sheet.Width > MostColumns)
            throw SheetCursor.Damaged("a sheet is wider than the format allows", null);
    }

    /// <summary>Each record is its kind, its length and its content. Parts, such as sheets and their charts, nest. Padding may follow the last.</summary>
    private static void Walk(ReadOnlySpan<byte> rest)
    {
        int depth = 0;
        while (rest.Length >= 4)
        {
            (int kind, int length) = (BinaryPrimitives.ReadUInt16LittleEndian(rest), BinaryPrimitives.ReadUInt16LittleEndian(rest[2..]));
            if ((kind == 0 && length == 0) || 4 + length > rest.Length)
                break;
            depth +=
                kind is 0x0009 or 0x0209 or 0x0409 or 0x0809 ? 1
                : kind == EndOfPart ? -1
                : 0;
            if (depth < 0)
                break;
            rest = rest[(4 + length)..];
        }

        if (depth != 0)
            throw new InvalidDataException("the records of a sheet break off");
    }
}
