using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.IO.Cells;
using ClusterInference.IO.Sources;
using ClusterInference.Results;

namespace ClusterInference.IO;

/// <summary>Makes one table of one or more Parquet files, matching their columns by name.</summary>
internal sealed class ParquetTable
{
    private readonly IReadOnlyList<PartSource> parts;
    private readonly List<(string[] Names, long Rows)> footers = [];
    private readonly MissingCodes missing;
    private readonly ColumnChoice choice;
    private readonly string[] chosen;

    // A column that cannot be read is an error only for whoever uses it.
    private readonly Dictionary<string, FormattableString> faults = [];

    private ParquetTable(IReadOnlyList<PartSource> parts, DataFileOptions options)
    {
        (this.parts, missing) = (parts, new MissingCodes(options));
        foreach (PartSource source in parts)
            source.Use(part => footers.Add((part.Names, part.RowCount)));
        string[] names = AllNames();
        choice = new ColumnChoice(names, options);
        chosen = [.. choice.Places.Select(place => names[place])];

        double rows = footers.Sum(footer => (double)footer.Rows);
        if (rows == 0 || chosen.Length == 0)
            throw Guard.Invalid($"The Parquet file has no columns or no rows. Check what wrote it.");
        Limits.CheckTable(chosen.Length, rows * chosen.Length);
        CheckOneTable();
    }

    /// <summary>The parts that have rows.</summary>
    private IEnumerable<int> Filled => Enumerable.Range(0, parts.Count).Where(at => footers[at].Rows > 0);

    public static Dataset Read(ByteSource source, DataFileOptions options) => Read([new PartSource("", [], use => use(source))], options);

    public static Dataset Read(IReadOnlyList<PartSource> parts, DataFileOptions options)
    {
        var table = new ParquetTable(parts, options);
        Dictionary<(string, int), ColumnPiece> pieces = table.ReadPieces();
        Dataset data = table.choice.ToDataset(table.chosen.Select(name => table.Join(name, pieces)));
        return new Dataset(data, data.Columns) { Warnings = [.. table.AbsentColumns()] };
    }

    private static FormattableString Unreadable(string column, InvalidInputException fault) =>
        $"Column {ColumnName.Of(column)} cannot be read. {fault.Wording}";

    private static FormattableString OfOtherType(string column) =>
        $"Column {ColumnName.Of(column)} holds lists, records, times of day or other values that are not numbers, text or dates. Turn it into one of those where the file is written.";

    /// <summary>The files' columns as they first appear, then those of the paths. A name that one file repeats stays repeated.</summary>
    private string[] AllNames()
    {
        static IEnumerable<(string Name, int Earlier)> Numbered(string[] names)
        {
            var counts = new Dictionary<string, int>();
            return names.Select(name => (name, counts[name] = counts.GetValueOrDefault(name, -1) + 1));
        }

        IEnumerable<(string Name, int Earlier)> inPaths = parts.SelectMany(part => part.Keys).Select(key => (key.Name, 0));
        return [.. footers.SelectMany(footer => Numbered(footer.Names)).Union(inPaths).Select(column => column.Name)];
    }

    private void CheckOneTable()
    {
        int first = Filled.First();
        foreach (int at in Filled.Skip(1).Where(at => !footers[at].Names.Intersect(footers[first].Names).Any()))
            throw Guard.Invalid(
                $"'{parts[first].Name}' and '{parts[at].Name}' have no column in common, so they are not parts of one table. Give the path of one file, or of a folder that holds one table."
            );
    }

    /// <summary>Each chosen column's values in each part that stores it.</summary>
    private Dictionary<(string Column, int Part), ColumnPiece> ReadPieces()
    {
        var pieces = new Dictionary<(string, int), ColumnPiece>();
        double unpacked = 0;
        foreach (int at in Filled)
        {
            parts[at]
                .Use(part =>
                {
                    ILookup<string, int> places = part.Names.Index().ToLookup(field => field.Item, field => field.Index);
                    (string Name, int Place)[] fields = [.. chosen.Where(places.Contains).Select(name => (name, places[name].First()))];
                    foreach ((string name, int place) in fields)
                        unpacked += Attempt(name, at, () => part.UnpackedBytes(place));
                    Limits.CheckBytes((long)Math.Min(long.MaxValue / 2, unpacked));
                    foreach ((string name, int place) in fields.Where(field => !faults.ContainsKey(field.Name)))
                    {
                        if (Attempt(name, at, new FieldReader(part, place, missing).Read) is { } piece)
                            pieces[(name, at)] = piece;
                        else
                            faults.TryAdd(name, parts[at].Locate(OfOtherType(name)));
                    }
                });
        }

        return pieces;
    }

    private T? Attempt<T>(string column, int part, Func<T> read)
    {
        try
        {
            return NativeReader.Guarded(read);
        }
        catch (InvalidInputException fault)
        {
            faults.TryAdd(column, parts[part].Locate(Unreadable(column, fault)));
            return default;
        }
    }

    /// <summary>A part's own column comes first, since it has a type; then the value in its path; else its rows are missing.</summary>
    private Column Join(string name, Dictionary<(string, int), ColumnPiece> pieces)
    {
        if (faults.TryGetValue(name, out FormattableString? cause))
            return Unusable(name, cause);
        bool asText = choice.IsText(name);
        ColumnPiece? inPaths = null;
        ColumnPiece InPaths() => inPaths ??= PartitionValues.Read(parts.Select(part => part.ValueOf(name)), missing, asText);
        ColumnPiece Piece(int at) => pieces.Remove((name, at), out ColumnPiece? own) ? own : InPaths().Repeat(at, (int)footers[at].Rows);
        try
        {
            return ColumnPiece.Join(name, [.. Filled.Select(at => (parts[at].Name, Piece(at)))], asText);
        }
        catch (InvalidInputException fault)
        {
            return Unusable(name, Unreadable(name, fault));
        }
    }

    private Column Unusable(string name, FormattableString cause) =>
        new Column(name, ColumnKind.Text, null, new string?[footers.Sum(footer => footer.Rows)]).Unusable(cause);

    /// <summary>One warning on the columns that some parts lack, which a renamed column or a second table would also cause.</summary>
    private IEnumerable<InferenceWarning> AbsentColumns()
    {
        (int Part, string[] Absent)[] lacking =
        [
            .. Filled
                .Select(at => (at, Absent: chosen.Except(footers[at].Names).Where(name => parts[at].ValueOf(name) is null).ToArray()))
                .Where(part => part.Absent.Length > 0),
        ];
        if (lacking is [var (first, absent), ..])
            yield return InferenceWarning.Of(
                WarningKind.UnmatchedRows,
                $"Not every part has {Guard.List(lacking.SelectMany(part => part.Absent).Distinct(), 6)}: for example, '{parts[first].Name}' lacks '{Guard.Shorten(absent[0])}'. Such columns are missing in the rows of those parts. Check that the folder holds one table, whose columns were not renamed."
            );
    }
}
