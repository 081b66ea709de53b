using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using ClusterInference.Guards;
using ClusterInference.Threading;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace ClusterInference.IO.Excel;

/// <summary>Every call into ExcelDataReader. Only what fails in there is reported as damage, so that a fault of ours never is.</summary>
internal sealed class SheetCursor(IExcelDataReader reader) : IDisposable
{
    /// <summary>
    /// The configuration's constructor looks up Windows-1252, which only xls files use, and throws unless code pages are registered for
    /// the whole process. Skipping it leaves the caller's process as it was.
    /// </summary>
    public static SheetCursor OpenXlsx(Stream package)
    {
        var configuration = (ExcelReaderConfiguration)RuntimeHelpers.GetUninitializedObject(typeof(ExcelReaderConfiguration));
        configuration.FallbackEncoding = Encoding.UTF8;
        return new SheetCursor(Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(package, configuration)));
    }

    /// <summary>An xls file names its code page, which the reader can find only among those registered.</summary>
    public static SheetCursor OpenXls(byte[] bytes)
    {
        XlsRecords.Check(bytes);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return new SheetCursor(Guarded(() => ExcelReaderFactory.CreateReader(new MemoryStream(bytes, writable: false))));
    }

    public static InvalidInputException Damaged(string detail, Exception? cause) =>
        new($"The workbook is damaged or cut short ({detail}). Copy or save it again.", cause);

    public Sheet[] ListSheets() =>
        Guarded<Sheet[]>(() =>
        {
            var sheets = new List<Sheet>();
            for (bool more = reader.ResultsCount > 0; more; more = reader.NextResult())
            {
                Work.CheckCancelled();
                sheets.Add(
                    new Sheet(
                        reader.Name ?? "",
                        reader.VisibleState == "visible",
                        reader.FieldCount,
                        reader.RowCount,
                        reader.MergeCells ?? []
                    )
                );
            }

            return [.. sheets];
        });

    public void MoveTo(int sheet) =>
        Guarded(() =>
        {
            reader.Reset();
            return Enumerable.Range(0, sheet).All(_ => reader.NextResult());
        });

    /// <summary>Fetches the next row: each cell's value, error or null, and the format of each number. False past the last.</summary>
    public bool TryReadRow(object?[] values, string?[] formats) =>
        Guarded(() =>
        {
            if (!reader.Read())
                return false;
            for (int column = 0; column < values.Length; column++)
            {
                values[column] = reader.GetValue(column) ?? reader.GetCellError(column);
                formats[column] = values[column] is double or int
                    ? reader.GetNumberFormatString(column, CultureInfo.InvariantCulture)
                    : null;
            }

            return true;
        });

    public void Dispose() => reader.Dispose();

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException failure)
        {
            throw new InvalidInputException("The workbook has a password. Save a copy without one.", failure);
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or OutOfMemoryException))
        {
            // The zip, XML and workbook readers report damage with many types of exception.
            throw Damaged(Guard.Shorten(failure.Message), failure);
        }
    }
}
