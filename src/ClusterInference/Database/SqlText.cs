using System.Globalization;
using ClusterInference.Guards;

namespace ClusterInference.Database;

/// <summary>
/// The only place where names and values enter a query. Every number is cast to double precision, so no engine's whole numbers can
/// overflow or divide without a remainder.
/// </summary>
internal static class SqlText
{
    public const string True = "1 = 1",
        False = "1 = 0";

    public static string Name(string name) => $"\"{Checked(name).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Text without a backslash; <see cref="Dialect.Text"/> takes any.</summary>
    public static string Quoted(string text) => $"'{Checked(text).Replace("'", "''", StringComparison.Ordinal)}'";

    /// <summary>From text, because a bare 0.1 is a decimal, whose cast need not give the nearest double.</summary>
    public static string Number(double value) => AsDouble($"'{value.ToString("R", CultureInfo.InvariantCulture)}'");

    public static string AsDouble(string sql) => $"CAST({sql} AS DOUBLE PRECISION)";

    /// <summary>1 where a condition holds, and otherwise 0.</summary>
    public static string Indicator(string condition) => AsDouble($"CASE WHEN {condition} THEN 1 ELSE 0 END");

    /// <summary>The value where a condition holds, and otherwise NULL. The engine does not evaluate it elsewhere.</summary>
    public static string Only(string condition, string value) => $"CASE WHEN {condition} THEN {value} END";

    public static string Any(IEnumerable<string> conditions) =>
        conditions.Where(condition => condition != False).Distinct().ToArray() is { Length: > 0 } some
            ? $"({string.Join(" OR ", some)})"
            : False;

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    /// <summary>A name of ours for one of several columns.</summary>
    public static string Numbered(string stem, int index) => FormattableString.Invariant($"{stem}{index}");

    private static string Checked(string text) =>
        text.Contains('\0', StringComparison.Ordinal)
            ? throw Guard.Invalid(
                $"'{Guard.Shorten(text.Replace('\0', ' '))}' holds a zero character, which would end the query. Remove it."
            )
            : text;
}
