using System.Globalization;
using ClusterInference.Data;
using Sylvan.Data.Csv;

namespace ClusterInference.IO;

/// <summary>Reads data files.</summary>
public static class DataFile
{
    /// <summary>Reads a comma-separated file with a header row. Ids with leading zeros stay text.</summary>
    /// <param name="path">The file.</param>
    public static Dataset Read(string path)
    {
        using var reader = CsvDataReader.Create(path);
        List<string>[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(_ => new List<string>())];
        while (reader.Read())
        {
            for (int j = 0; j < cells.Length; j++)
                cells[j].Add(reader.GetString(j));
        }

        return new Dataset(cells.Select((values, j) => values.TrueForAll(IsNumberOrMissing)
            ? Column.Numbers(reader.GetName(j), values.Select(cell => cell is "" or "NA" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)))
            : Column.Text(reader.GetName(j), values)));
    }

    private static bool IsNumberOrMissing(string cell) =>
        cell is "" or "NA" || (cell is not ['0', >= '0' and <= '9', ..] && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _));
}
