using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.IO;

/// <summary>
/// Writes a table as CSV. Numbers keep every digit of their precision, dates are ISO 8601, and a missing value is an empty field.
/// Text is always in quotes, and gains an apostrophe in front if a spreadsheet would run it as a formula.
/// </summary>
public static class CsvExtensions
{
    /// <summary>Saves the table in UTF-8. An existing file is replaced whole or not at all.</summary>
    /// <param name="data">The table.</param>
    /// <param name="path">The file.</param>
    /// <exception cref="InvalidInputException">The file cannot be written, or a column was open to two readings.</exception>
    public static void SaveCsv(this Dataset data, string path)
    {
        ArgumentNullException.ThrowIfNull(data);
        CheckName(path);
        WholeFile.Save(path, data.WriteCsv);
    }

    /// <summary>Writes the table, and leaves the writer open.</summary>
    /// <param name="data">The table.</param>
    /// <param name="writer">Where the text goes.</param>
    /// <exception cref="InvalidInputException">A column was open to two readings.</exception>
    public static void WriteCsv(this Dataset data, TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(writer);
        if (data.Columns.FirstOrDefault(column => column.Fault is not null) is { } unusable)
            throw Guard.Invalid($"{unusable.Fault} Or leave the column out of the table to save.");

        Func<int, string>[] fields = [.. data.Columns.Select(Fields)];
        writer.Write(string.Join(',', data.ColumnNames.Select(Text)) + "\n");
        var line = new string[fields.Length];
        for (int row = 0; row < data.RowCount; row++)
        {
            for (int column = 0; column < line.Length; column++)
                line[column] = data.Columns[column].IsMissing(row) ? "" : fields[column](row);

            // A row of empty fields would be skipped as blank.
            if (Array.TrueForAll(line, field => field.Length == 0))
                Array.Fill(line, "NA");
            writer.Write(string.Join(',', line));
            writer.Write('\n');
        }
    }

    internal static void CheckName(string path)
    {
        if (Path.GetExtension(path)?.ToUpperInvariant() is ".XLSX" or ".XLS" or ".DTA" or ".PARQUET" or ".GZ" or ".ZIP")
            throw Guard.Invalid($"The name '{path}' promises another format, but the table is written as plain CSV. End it in .csv.");
    }

    /// <summary>Numbers with value labels stay numbers, as they are in a formula.</summary>
    private static Func<int, string> Fields(Column column) =>
        column.Kind switch
        {
            ColumnKind.Text => row => Text(column.TextAt(row)!),
            ColumnKind.Date => row => Date(column.AsNumbers()[row]),
            _ => row => Number(column.WrittenAt(row)),
        };

    private static string Text(string text) => CsvText.Quoted(CsvText.Defused(text));

    /// <summary>Digits alone from 2^53 up would be read as an id.</summary>
    private static string Number(double value) =>
        value switch
        {
            double.PositiveInfinity => "Inf",
            double.NegativeInfinity => "-Inf",
            _ => (value + 0).ToString(Math.Abs(value) < Column.FirstInexactWhole ? "R" : "E16", CultureInfo.InvariantCulture),
        };

    private static string Date(double days)
    {
        long ticks = DateTime.UnixEpoch.Ticks + (long)Math.Round(days * TimeSpan.MillisecondsPerDay) * TimeSpan.TicksPerMillisecond;
        var date = new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks));
        return date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture);
    }
}
