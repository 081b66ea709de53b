using System.Runtime.CompilerServices;
using System.Text;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ExcelDataReader;

namespace ClusterInference.IO.Excel;

/// <summary>Opens an xlsx file and chooses the sheet to read.</summary>
internal static class Workbook
{
    public static Grid Read(byte[] bytes, DataFileOptions options, CancellationToken cancellationToken)
    {
        try
        {
            ZipCheck.Verify(bytes, cancellationToken);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes), Configuration());
            string name = Choose(reader, options.Sheet);
            reader.Reset();
            while (reader.Name != name && reader.NextResult())
                cancellationToken.ThrowIfCancellationRequested();
            return new SheetReader(reader).Read(options.HeaderLine ?? 0, cancellationToken);
        }
        catch (Exception failure) when (failure is not (InvalidInputException or OperationCanceledException or OutOfMemoryException))
        {
            // The zip, XML and workbook readers report damage with many types of exception.
            throw new InvalidInputException(
                $"The workbook is damaged or cut short ({Guard.Shorten(failure.Message)}). Copy or save it again.",
                failure
            );
        }
    }

    /// <summary>
    /// The constructor looks up Windows-1252, which only xls files use, and throws unless code pages are registered for the whole
    /// process. Skipping it leaves the caller's process as it was.
    /// </summary>
    private static ExcelReaderConfiguration Configuration()
    {
        var configuration = (ExcelReaderConfiguration)RuntimeHelpers.GetUninitializedObject(typeof(ExcelReaderConfiguration));
        configuration.FallbackEncoding = Encoding.UTF8;
        return configuration;
    }

    private static string Choose(IExcelDataReader reader, string? wanted)
    {
        var sheets = new List<(string Name, int Rank)>();
        do
        {
            // A cover or a page of notes fills one column, and so does not compete with a table.
            int rank =
                reader.VisibleState != "visible" || reader.FieldCount == 0 ? 0
                : reader.FieldCount > 1 && reader.RowCount > 1 ? 2
                : 1;
            sheets.Add((reader.Name, rank));
        } while (reader.NextResult());

        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        if (wanted is not null)
            return names[Names.Require(names, wanted, "sheet")];
        int best = sheets.Max(sheet => sheet.Rank);
        string[] tables = [.. sheets.Where(sheet => sheet.Rank == best).Select(sheet => sheet.Name)];
        return tables.Length == 1
            ? tables[0]
            : throw Guard.Invalid($"The table could be on any of the sheets {Guard.List(tables)}. Set Sheet to one of them.");
    }
}
