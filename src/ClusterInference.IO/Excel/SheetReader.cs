using System.Globalization;
using ClusterInference.IO.Cells;
using ExcelDataReader;

namespace ClusterInference.IO.Excel;

/// <summary>Copies a worksheet into a grid, so that the rules for headers, missing values and ids are those of text files.</summary>
internal sealed class SheetReader(IExcelDataReader reader)
{
    private readonly List<char> buffer = [];

    // Many cells can point to one long shared string, which is stored once.
    private readonly Dictionary<string, Cell> strings = new(StringComparer.Ordinal);

    public Grid Read(int firstLine, CancellationToken cancellationToken)
    {
        int width = reader.FieldCount;
        Limits.CheckTable(width, (double)Math.Max(width, 1) * reader.RowCount);
        var grid = new Grid([]) { Sheet = reader.Name };

        // Cells merged down a column show one value for all their rows, but store it only in the first.
        ILookup<int, CellRange> merges = (reader.MergeCells ?? [])
            .Where(range => range.FromColumn == range.ToColumn)
            .ToLookup(range => range.FromRow + 1);
        var mergedUntil = new int[width];
        var cells = new Cell[width];
        for (int line = 1; reader.Read(); line++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int column = 0; column < width; column++)
                cells[column] = line <= mergedUntil[column] ? cells[column] : ReadCell(column);
            foreach (CellRange range in merges[line].Where(range => range.FromColumn < width))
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

    private Cell ReadCell(int column) =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error ? Shared(Spell(error)) : default,
            string text => Shared(text),
            bool truth => Shared(truth ? "TRUE" : "FALSE"),
            DateTime date => Shared(
                date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture)
            ),
            TimeSpan duration => Number(duration.TotalDays, null),
            object number => Number(
                Convert.ToDouble(number, CultureInfo.InvariantCulture),
                reader.GetNumberFormatString(column, CultureInfo.InvariantCulture)
            ),
        };

    /// <summary>A format such as 00000 is how a sheet shows an id's leading zeros.</summary>
    private Cell Number(double value, string? format) =>
        format is ['0', '0', ..] && !format.AsSpan().ContainsAnyExcept('0') && double.IsInteger(value)
            ? Shared(value.ToString(format, CultureInfo.InvariantCulture))
            : Append(
                value.ToString(double.IsInteger(value) && Math.Abs(value) < 1L << 53 ? "F0" : "R", CultureInfo.InvariantCulture),
                CellKind.Number
            );

    private Cell Shared(string text) => strings.TryGetValue(text, out Cell cell) ? cell : strings[text] = Append(text, CellKind.Bare);

    private Cell Append(string text, CellKind kind)
    {
        if (text.Length > Cell.MaxLength)
            throw new InvalidDataException("A cell is longer than any spreadsheet allows.");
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
