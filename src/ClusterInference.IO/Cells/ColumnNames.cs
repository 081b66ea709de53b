using ClusterInference.Data;

namespace ClusterInference.IO.Cells;

/// <summary>Rules about column names that every format shares.</summary>
internal static class ColumnNames
{
    public static string OrPosition(string? name, int index) =>
        string.IsNullOrWhiteSpace(name) ? FormattableString.Invariant($"column{index + 1}") : name;

    /// <summary>The positions of the columns that the options keep as text. A name that fits none is an error.</summary>
    public static HashSet<int> ForcedToText(IReadOnlyList<string> names, DataFileOptions options) =>
        [.. options.TextColumns.Select(name => Names.Require(names, name, "column"))];
}
