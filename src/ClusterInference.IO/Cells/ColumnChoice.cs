using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>Which of a file's columns the options ask for, and how. Every format shares these rules.</summary>
internal sealed class ColumnChoice
{
    private readonly string[] distinct;
    private readonly HashSet<string> asText,
        repeated;
    private readonly bool remembersNames;

    /// <param name="names">Every column's name, in the file's order.</param>
    /// <param name="options">The options. A name in them that fits no column is an error.</param>
    public ColumnChoice(IReadOnlyList<string> names, DataFileOptions options)
    {
        ILookup<string, int> places = names.Index().ToLookup(column => column.Item, column => column.Index, StringComparer.Ordinal);
        distinct = [.. places.Select(same => same.Key)];
        repeated = [.. places.Where(same => same.Count() > 1).Select(same => same.Key)];
        string Find(string name) => distinct[Names.Require(distinct, name, "column")];
        asText = [.. options.TextColumns.Select(Find)];
        remembersNames = options.Needs is not null;

        // A table needs a column, even if only to say which names there are.
        IEnumerable<string> wanted =
            options.Columns.Count > 0 ? options.Columns.Select(Find).Distinct()
            : options.Needs is { } needs && distinct.Length > 0 ? distinct.Where(needs).DefaultIfEmpty(distinct[0])
            : distinct;
        Places = [.. wanted.Select(name => places[name].First())];
    }

    /// <summary>The positions of the columns to read.</summary>
    public int[] Places { get; }

    public static string NameOrPosition(string? name, int index) =>
        string.IsNullOrWhiteSpace(name) ? FormattableString.Invariant($"column{index + 1}") : name;

    public bool IsText(string name) => asText.Contains(name);

    /// <summary>The table of the chosen columns. A name that two columns share is an error only once it is used.</summary>
    public Dataset ToDataset(IEnumerable<Column> columns)
    {
        Column Checked(Column column) =>
            repeated.Contains(column.Name)
                ? column.Unusable(
                    $"Two columns are named {ColumnName.Of(column.Name)}. Rename one of them in the file or, if that is not the header, set {FileSetting.HeaderLine}."
                )
                : column;
        return new Dataset(columns.Select(Checked)) { NamesInFile = remembersNames ? distinct : [] };
    }
}
