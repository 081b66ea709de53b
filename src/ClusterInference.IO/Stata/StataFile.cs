using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;

namespace ClusterInference.IO.Stata;

/// <summary>Reads Stata's dta formats 114, 115 and 117 to 119, in either byte order.</summary>
internal sealed class StataFile
{
    private const int DaysFrom1960To1970 = 3_653;

    private readonly byte[] bytes;
    private readonly StataCursor cursor;
    private readonly StataHeader header;
    private readonly StataTrailer trailer;
    private readonly MissingCodes missing;
    private readonly int dataStart;
    private readonly int rowWidth;

    private StataFile(byte[] bytes, DataFileOptions options)
    {
        (this.bytes, cursor, missing) = (bytes, new StataCursor(bytes, options.Encoding), new MissingCodes(options));
        header = StataHeader.Read(cursor);
        (dataStart, rowWidth) = (cursor.Position, header.Variables.Sum(variable => variable.Width));
        cursor.Take(header.Observations * rowWidth);
        trailer = new StataTrailer(cursor);
    }

    public static Dataset Read(byte[] bytes, DataFileOptions options, CancellationToken cancellationToken)
    {
        var file = new StataFile(bytes, options);
        HashSet<int> forced = ColumnNames.ForcedToText([.. file.header.Variables.Select(variable => variable.Name)], options);
        var columns = new List<Column>();
        int start = file.dataStart;
        foreach (StataVariable variable in file.header.Variables)
        {
            cancellationToken.ThrowIfCancellationRequested();
            bool asText = forced.Contains(columns.Count);
            if (variable.Type is StataType.FixedText or StataType.LongText)
            {
                string?[] texts = file.ReadTexts(variable, start);
                columns.Add(asText ? Column.Text(variable.Name, texts) : StrayWords.CheckDeclaredText(variable.Name, texts, "observation"));
            }
            else
            {
                // As text a labelled variable gives its codes, since two codes may share a label.
                Column numbers = file.ReadNumbers(variable, start, asText ? null : file.trailer.Labels(variable));
                columns.Add(asText ? Column.Text(variable.Name, numbers.ToText()) : numbers);
            }

            start += variable.Width;
        }

        return new Dataset(columns);
    }

    private string?[] ReadTexts(StataVariable variable, int start)
    {
        var known = new Dictionary<string, string?>(StringComparer.Ordinal);
        string? Share(string text) =>
            known.TryGetValue(text, out string? shared) ? shared : known[text] = missing.IsDeclared(text.AsSpan().Trim()) ? null : text;

        IEnumerable<int> offsets = Enumerable.Range(0, (int)header.Observations).Select(row => start + row * rowWidth);
        if (variable.Type == StataType.FixedText)
            return [.. offsets.Select(offset => Share(cursor.Text(bytes.AsSpan(offset, variable.Width))))];

        ulong[] keys = [.. offsets.Select(offset => cursor.Unsigned(bytes.AsSpan(offset, variable.Width)))];
        Dictionary<ulong, string?> texts = trailer.LongTexts([.. keys]).ToDictionary(pair => pair.Key, pair => Share(pair.Value));
        return Array.ConvertAll(keys, key => texts[key]);
    }

    private Column ReadNumbers(StataVariable variable, int start, Dictionary<double, string>? labels)
    {
        var values = new double[header.Observations];
        for (int row = 0; row < values.Length; row++)
        {
            double value = variable.ToNumber(cursor.Unsigned(bytes.AsSpan(start + row * rowWidth, variable.Width)));
            values[row] = missing.IsDeclaredStored(value, variable.Type == StataType.Float) ? double.NaN : value;
        }

        if (variable.UnitsPerDay is not { } unitsPerDay)
            return new Column(
                variable.Name,
                ColumnKind.Number,
                values,
                labels is null ? null : Array.ConvertAll(values, labels.GetValueOrDefault)
            );

        double[] days = Array.ConvertAll(values, value => (value - DaysFrom1960To1970 * unitsPerDay) / unitsPerDay);
        int bad = Array.FindIndex(days, day =>
            day < (DateTime.MinValue - DateTime.UnixEpoch).TotalDays || day > (DateTime.MaxValue - DateTime.UnixEpoch).TotalDays
        );
        return bad < 0
            ? new Column(variable.Name, ColumnKind.Date, days, null)
            : throw Guard.Invalid(
                $"Variable '{variable.Name}' has the date format {variable.Format}, but observation {bad + 1} holds {values[bad]}, which is outside the years 1 to 9999. Correct the value or the format, or add the value to MissingValues."
            );
    }
}
