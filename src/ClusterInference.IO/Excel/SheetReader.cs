using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.Threading;
using ExcelDataReader;

namespace ClusterInference.IO.Excel;

/// <summary>Copies a worksheet into a grid, so that the rules for headers, missing values and ids are those of text files.</summary>
internal sealed class SheetReader(SheetCursor cursor, Sheet sheet)
{
    private readonly List<char> buffer = [];

    // Many cells can point to one long shared string, which is stored once.
    private readonly Dictionary<string, Cell> strings = new(StringComparer.Ordinal);

    public Grid Read(int firstLine)
    {
        int width = sheet.Width;
        Limits.CheckTable(width, (double)Math.Max(width, 1) * sheet.RowCount);
        var grid = new Grid([]) { Sheet = sheet.Name };

        // Cells merged down a column show one value for all their rows, but store it only in the first.
        ILookup<int, CellRange> merges = sheet
            .Merges.Where(range => range.FromColumn == range.ToColumn)
            .ToLookup(range => range.FromRow + 1);
        var mergedUntil = new int[width];
        var cells = new Cell[width];
        (object?[] values, string?[] formats) = (new object?[width], new string?[width]);
        for (int line = 1; cursor.TryReadRow(values, formats); line++)
        {
            Work.CheckCancelled();
            for (int column = 0; column < width; column++)
                cells[column] = line <= mergedUntil[column] ? cells[column] : ToCell(values[column], formats[column], line);
            foreach (CellRange range in merges[line].Where(range => (uint)range.FromColumn < width))
                mergedUntil[range.FromColumn] = range.ToRow + 1;
            if (line < firstLine)
                continue;
            foreach (Cell cell in cells)
                grid.Add(cell);
            grid.EndRow(line);
        }

        grid.Buffer = [.. buffer];
        return grid;
    }

    private Cell ToCell(object? value, string? format, int line) =>
        value switch
        {
            null => default,
            CellError error => Shared(Spell(error)),
            string text => Shared(text),
            bool truth => Shared(truth ? "TRUE" : "FALSE"),
            DateTime date => Shared(
                date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture)
            ),
            TimeSpan duration => Number(duration.TotalDays, null),

            // The reader's guess at some text, whose order of day and month is lost. CellTags prevents it in all but binary sheets.
            DateTimeOffset => throw Guard.Invalid(
                $"Row {line} of sheet '{Guard.Shorten(sheet.Name)}' has a date typed as text, which cannot be read from this kind of workbook. Save it as xlsx."
            ),
            _ => Number(Convert.ToDouble(value, CultureInfo.InvariantCulture), format),
        };

    /// <summary>A format such as 00000 is how a sheet shows an id's leading zeros.</summary>
    private Cell Number(double value, string? format) =>
        format is ['0', '0', ..] && !format.AsSpan().ContainsAnyExcept('0') && double.IsInteger(value)
            ? Shared(value.ToString(format, CultureInfo.InvariantCulture))
            : Append(
                value.ToString(
                    double.IsInteger(value) && Math.Abs(value) < Column.FirstInexactWhole ? "F0" : "R",
                    CultureInfo.InvariantCulture
                ),
                CellKind.Number
            );

    private Cell Shared(string text) => strings.TryGetValue(text, out Cell cell) ? cell : strings[text] = Append(text, CellKind.Bare);

    private Cell Append(string text, CellKind kind)
    {
        if (text.Length > Cell.MaxLength)
            throw Guard.Invalid(
                $"A cell is longer than the limit of {Cell.MaxLength:N0} characters. Shorten it, or save the workbook again."
            );
        Limits.CheckBytes((long)buffer.Count + text.Length);
        Cell trimmed = Cell.Trimmed(text, 0, text.Length, kind);
        buffer.AddRange(text.AsSpan(trimmed.Start, trimmed.Length));
        return new Cell(buffer.Count - trimmed.Length, trimmed.Length, kind);
    }

    private static string Spell(CellError error) =>
        error switch
        {
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            CellError.VALUE => "#VALUE!",
            CellError.REF => "#REF!",
            CellError.NAME => "#NAME?",
            CellError.NUM => "#NUM!",
            CellError.NULL => "#NULL!",
            _ => "#ERROR!",
        };
}
