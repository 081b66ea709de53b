using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.Threading;

namespace ClusterInference.IO.Stata;

/// <summary>Reads Stata's dta formats 105 to 119, in either byte order.</summary>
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

    public static Dataset Read(byte[] bytes, DataFileOptions options)
    {
        var file = new StataFile(bytes, options);
        StataVariable[] variables = file.header.Variables;
        var choice = new ColumnChoice([.. variables.Select(variable => variable.Name)], options);
        Limits.CheckTable(choice.Places.Length, (double)choice.Places.Length * file.header.Observations);

        var starts = new int[variables.Length];
        for (int at = 0, start = file.dataStart; at < starts.Length; start += variables[at++].Width)
            starts[at] = start;
        Column Read(int place) => file.ReadColumn(variables[place], starts[place], choice.IsText(variables[place].Name));
        return choice.ToDataset(Work.Map(choice.Places.Length, at => Read(choice.Places[at])));
    }

    private Column ReadColumn(StataVariable variable, int start, bool asText)
    {
        if (variable.Type is StataType.FixedText or StataType.LongText)
        {
            (string?[] texts, Wording? fault) = ReadTexts(variable, start);
            Column column = asText ? Column.Text(variable.Name, texts) : StrayWords.CheckDeclaredText(variable.Name, texts, "observation");
            return fault is null ? column : column.Unusable($"Some text in variable '{variable.Name}' {fault}");
        }

        // As text a labelled variable gives its codes, since two codes may share a label.
        Column numbers = ReadNumbers(variable, start, asText ? null : trailer.Labels(variable));
        return asText && numbers.Fault is null ? Column.Text(variable.Name, numbers.ToText()) : numbers;
    }

    private (string?[] Texts, Wording? Fault) ReadTexts(StataVariable variable, int start)
    {
        Func<string?, string?> share = missing.SharedTexts();
        Wording? firstFault = null;
        string? Share(string text, Wording? fault)
        {
            firstFault ??= fault;
            return share(text);
        }

        IEnumerable<int> offsets = Enumerable.Range(0, (int)header.Observations).Select(row => start + row * rowWidth);
        if (variable.Type == StataType.FixedText)
            return (
                [.. offsets.Select(offset => Share(cursor.Text(bytes.AsSpan(offset, variable.Width), out Wording? fault), fault))],
                firstFault
            );

        ulong[] keys = [.. offsets.Select(offset => cursor.Unsigned(bytes.AsSpan(offset, variable.Width)))];
        Dictionary<ulong, string?> texts = trailer
            .LongTexts([.. keys])
            .ToDictionary(pair => pair.Key, pair => Share(pair.Value.Text, pair.Value.Fault));
        return (Array.ConvertAll(keys, key => texts[key]), firstFault);
    }

    private Column ReadNumbers(StataVariable variable, int start, ValueLabels? labels)
    {
        var values = new double[header.Observations];
        for (int row = 0; row < values.Length; row++)
        {
            double value = variable.ToNumber(cursor.Unsigned(bytes.AsSpan(start + row * rowWidth, variable.Width)), cursor.Layout);
            values[row] = missing.IsDeclaredStored(value, variable.Precision) ? double.NaN : value;
        }

        if (variable.UnitsPerDay is { } unitsPerDay)
            return ToDates(variable, values, unitsPerDay);
        return new Column(variable.Name, ColumnKind.Number, values, labels is null ? null : Array.ConvertAll(values, labels.Of))
        {
            Precision = variable.Precision,
            LabelFault = labels?.Fault is { } fault ? Wording.Of($"A value label of variable '{variable.Name}' {fault}") : null,
        };
    }

    private static Column ToDates(StataVariable variable, double[] values, double unitsPerDay)
    {
        double[] days = Array.ConvertAll(values, value => (value - DaysFrom1960To1970 * unitsPerDay) / unitsPerDay);
        int bad = Array.FindIndex(days, day =>
            day < (DateTime.MinValue - DateTime.UnixEpoch).TotalDays || day > (DateTime.MaxValue - DateTime.UnixEpoch).TotalDays
        );
        return bad < 0
            ? new Column(variable.Name, ColumnKind.Date, days, null)
            : new Column(variable.Name, ColumnKind.Number, values, null).Unusable(
                $"Variable '{variable.Name}' has the date format {variable.Format}, but observation {bad + 1} holds {values[bad]}, which is outside the years 1 to 9999. Correct the value or the format, or add the value to {FileSetting.MissingValues}."
            );
    }
}
