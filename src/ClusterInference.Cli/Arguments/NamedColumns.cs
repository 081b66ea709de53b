using System.Text.RegularExpressions;
using ClusterInference.Data;

namespace ClusterInference.Cli.Arguments;

/// <summary>
/// Tells which columns a command may use, before the file is open: any whose name stands somewhere in a flag's value. That reads a
/// column too many now and then, but no command has to list its own.
/// </summary>
internal sealed partial class NamedColumns
{
    private readonly HashSet<string> names = [];
    private readonly List<string> prefixes = [];

    public NamedColumns(IEnumerable<string> values)
    {
        foreach (string value in values)
        {
            // Outside a formula a name needs no backticks, whatever it contains.
            names.UnionWith(value.Split(',').Concat(value.Split('=', 2)).Append(value).Select(Names.Fold));
            foreach (Match word in Word().Matches(value))
            {
                names.Add(Names.Fold(word.Groups["name"].Value));
                if (word.Groups["star"].Success)
                    prefixes.Add(word.Groups["name"].Value);
            }
        }
    }

    public bool Includes(string column) =>
        names.Contains(Names.Fold(column)) || prefixes.Exists(prefix => column.StartsWith(prefix, StringComparison.Ordinal));

    // Only the opening backtick is consumed, so one inside a quoted text cannot hide the names after it.
    [GeneratedRegex(@"`(?=(?<name>[^`]+)`(?<star>\*)?)|(?<name>[\p{L}_][\p{L}\p{M}\p{N}_.]*)(?<star>\*)?")]
    private static partial Regex Word();
}
