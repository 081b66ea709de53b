using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;

namespace ClusterInference.IO.Excel;

/// <summary>Opens a workbook and chooses the sheet to read.</summary>
internal static class Workbook
{
    public static Grid Read(ByteSource source, FileFormat format, DataFileOptions options)
    {
        Limits.CheckBytes(source.Length);
        using SheetCursor cursor =
            format == FileFormat.Workbook ? SheetCursor.OpenXlsx(CellTags.Rewrite(source)) : SheetCursor.OpenXls(source.ReadAll());
        Sheet[] sheets = cursor.ListSheets();
        int chosen = Choose(sheets, options.Sheet);
        if (format == FileFormat.OldWorkbook)
            XlsRecords.CheckWidth(sheets[chosen]);
        cursor.MoveTo(chosen);
        return new SheetReader(cursor, sheets[chosen]).Read(options.HeaderLine ?? 0);
    }

    private static int Choose(Sheet[] sheets, string? wanted)
    {
        if (sheets.Length == 0)
            throw Guard.Invalid($"The workbook has no worksheet. Check that it is the right file, and whole.");
        if (wanted is not null)
            return Names.Require([.. sheets.Select(sheet => sheet.Name)], wanted, "sheet");
        int best = sheets.Max(Rank);
        Sheet[] tables = Array.FindAll(sheets, sheet => Rank(sheet) == best);
        return tables.Length == 1
            ? Array.IndexOf(sheets, tables[0])
            : throw Guard.Invalid(
                $"The table could be on any of the sheets {Guard.List(tables.Select(sheet => sheet.Name))}. Set {FileSetting.Sheet} to one of them."
            );
    }

    /// <summary>A cover or a page of notes fills one column, and so does not compete with a table.</summary>
    private static int Rank(Sheet sheet) =>
        !sheet.IsVisible || sheet.Width == 0 ? 0
        : sheet.Width > 1 && sheet.RowCount > 1 ? 2
        : 1;
}
