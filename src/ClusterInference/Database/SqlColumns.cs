using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.Database;

/// <summary>A table's columns, each under the rule for missing values that it would follow in memory.</summary>
internal sealed class SqlColumns
{
    private readonly Session session;
    private readonly StoredColumn[] stored;
    private readonly Dictionary<string, SqlValue> values = [];

    public SqlColumns(Session session)
    {
        (this.session, stored) = (session, session.Columns());
        Names = Array.ConvertAll(stored, column => column.Name);
    }

    public string[] Names { get; }

    /// <summary>A column that has been read.</summary>
    public SqlValue this[string name] => values[Find(name)];

    /// <summary>Ids as an engine returns them. Null is missing.</summary>
    public static Column ToColumn(string name, object?[] values)
    {
        Type[] types = [.. values.OfType<object>().Select(value => value.GetType()).Distinct()];
        return (types is [var only] ? ObjectColumns.From(name, only, values) : null) ?? ObjectColumns.From(name, typeof(string), values)!;
    }

    public string Find(string name)
    {
        string exact = Names[Data.Names.Require(Names, name, "column")];
        return Names.Count(other => other == exact) == 1
            ? exact
            : throw Guard.Invalid($"Two columns are named '{Guard.Shorten(exact)}'. Rename one of them in the query.");
    }

    /// <summary>Reads all the columns that a fit uses at once, since that may take a pass over the rows.</summary>
    public void Read(IEnumerable<string> names)
    {
        StoredColumn[] used = [.. names.Distinct().Select(Find).Distinct().Select(name => stored[Array.IndexOf(Names, name)])];
        foreach ((StoredColumn column, SqlValue? value) in used.Zip(session.Dialect.Read(session, used)))
            values[column.Name] = value
                ?? throw Guard.Invalid(
                    $"Column {ColumnName.Of(column.Name)} holds values of the type {column.TypeName}, which are not numbers, text or dates. Cast it in a query."
                );
    }
}
