using System.Globalization;
using System.Text.RegularExpressions;
using ClusterInference.Data;
using static ClusterInference.Database.SqlText;

namespace ClusterInference.Database;

/// <summary>DuckDB, whose cast of a wide decimal can miss the nearest double: 1.14 in DECIMAL(38, 18) gives 1.1400000000000001.</summary>
internal sealed partial class DuckDbDialect : Dialect
{
    // Up to here both the digits and the power of ten are exact as doubles, so their quotient is the nearest one.
    private const int MostExactDigits = 15;

    // About where a join becomes faster than testing each item.
    private const int MostTestedInTurn = 8;

    public override string TransactionHint => " DuckDB may have aborted the transaction; if so, roll it back.";

    /// <summary>Inside a sum, DuckDB tests a list item by item. A subquery it looks up in a hash table.</summary>
    public override string IsAmong(string value, string[] items) =>
        items.Length <= MostTestedInTurn ? base.IsAmong(value, items) : $"({value} IN (SELECT UNNEST([{List(items)}])))";

    protected override SqlValue? Read(Session session, StoredColumn column) =>
        column.TypeNameHas("TimeTz") ? null
        : column.Type == typeof(decimal) ? ReadDecimals(session, column.Sql)
        : base.Read(session, column);

    private static SqlValue ReadDecimals(Session session, string column)
    {
        Match type = DecimalPattern().Match($"{session.Row($"SELECT typeof(MAX({column})) FROM {session.Source} WHERE 1 = 0")[0]}");
        int Part(string name) => int.Parse(type.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        (int width, int scale) = (Part("width"), Part("scale"));
        string nearest = AsDouble(width <= MostExactDigits ? column : $"CAST({column} AS VARCHAR)");
        return new SqlValue(ColumnKind.Number, nearest, $"{column} IS NULL")
        {
            Key = column,
            Exact = column,
            Decimals = new DecimalType(type.Value, width - scale, scale),
        };
    }

    [GeneratedRegex(@"DECIMAL\((?<width>[0-9]+), ?(?<scale>[0-9]+)\)")]
    private static partial Regex DecimalPattern();
}
