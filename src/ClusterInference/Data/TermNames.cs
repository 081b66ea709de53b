using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace ClusterInference.Data;

/// <summary>Finds coefficients by any spelling of their terms, so that lag(y), l(y, 1) and lag(y, 1) are one, and by patterns.</summary>
internal static partial class TermNames
{
    private const int MostInRange = 2_000;

    /// <summary>The index of the name, or −1. A name as it is written comes before another spelling of it.</summary>
    public static int Find(IReadOnlyList<string> names, string wanted, string what)
    {
        if (Names.Find(names, wanted, what) is >= 0 and int index)
            return index;
        string key = Key(wanted);
        return Array.FindIndex([.. names], name => Key(name) == key);
    }

    /// <summary>The same for every spelling of a term, and for a:b and b:a.</summary>
    public static string Key(string name) => string.Join(':', Factors(Spelling(name)).Order(StringComparer.Ordinal));

    /// <summary>
    /// The names that a pattern stands for: one name, all the dummies of a category, a range such as lag(y, 1:4) or C(k)[-3:0], or
    /// any text with * for what may vary.
    /// </summary>
    public static string[] Matching(IReadOnlyList<string> names, string pattern)
    {
        if (Find(names, pattern, "coefficient") is >= 0 and int index)
            return [names[index]];
        if (Range().Match(pattern) is { Success: true } range)
        {
            (int first, int last) = (
                int.Parse(range.Groups[1].Value, CultureInfo.InvariantCulture),
                int.Parse(range.Groups[2].Value, CultureInfo.InvariantCulture)
            );
            IEnumerable<int> values = Enumerable.Range(first, Math.Clamp(last - first + 1, 0, MostInRange));
            HashSet<string> keys =
            [
                .. values.Select(value =>
                    Key(pattern[..range.Index] + value.ToString(CultureInfo.InvariantCulture) + pattern[(range.Index + range.Length)..])
                ),
            ];
            return [.. names.Where(name => keys.Contains(Key(name)))];
        }

        if (pattern.Contains('*', StringComparison.Ordinal))
        {
            var glob = new Regex(
                $"^{Regex.Escape(Spelling(pattern)).Replace(@"\*", ".*", StringComparison.Ordinal)}$",
                RegexOptions.NonBacktracking
            );
            return [.. names.Where(name => glob.IsMatch(Spelling(name)))];
        }

        static string Bare(string term) => Key(Categories().Replace(Spelling(Level().Replace(term, "")), "$1"));
        return pattern.Contains('[', StringComparison.Ordinal)
            ? []
            : [.. names.Where(name => Level().IsMatch(name) && Bare(name) == Bare(pattern))];
    }

    /// <summary>The parts of a product, or of a list, between the separators that stand outside all brackets.</summary>
    public static IEnumerable<string> Factors(string name, char separator = ':')
    {
        for (int start = 0, at = 0, depth = 0; at <= name.Length; at++)
        {
            if (at == name.Length || (name[at] == separator && depth == 0))
            {
                yield return name[start..at];
                start = at + 1;
            }
            else
            {
                depth += name[at] switch
                {
                    '(' or '[' => 1,
                    ')' or ']' => -1,
                    _ => 0,
                };
            }
        }
    }

    /// <summary>One spelling: no spaces but in a level, each function by its main name, a lag with its length, no reference level.</summary>
    private static string Spelling(string name)
    {
        string compact = Reference().Replace(Spaces().Replace(name, "$1"), "");
        var text = new StringBuilder();
        var open = new Stack<(bool CountsPeriods, bool HasLength)>();
        foreach (string token in Tokens().Matches(compact).Select(match => match.Value))
        {
            string spelled = token switch
            {
                "l(" => "lag(",
                "f(" => "lead(",
                "d(" => "diff(",
                "ln(" => "log(",
                "factor(" or "as.factor(" or "i(" => "C(",
                _ => token,
            };
            if (spelled[^1] == '(')
                open.Push((spelled is "lag(" or "lead(" or "diff(", false));
            else if (spelled == "," && open.TryPop(out (bool CountsPeriods, bool) call))
                open.Push((call.CountsPeriods, true));
            else if (spelled == ")" && open.TryPop(out (bool, bool) closed) && closed == (true, false))
                text.Append(",1");
            text.Append(spelled);
        }

        return text.ToString();
    }

    [GeneratedRegex(@"\[[^\]]*\]|[\w.]+\(?|.", RegexOptions.Singleline)]
    private static partial Regex Tokens();

    [GeneratedRegex(@"(\[[^\]]*\])|[\s`]")]
    private static partial Regex Spaces();

    [GeneratedRegex(@",ref=(c\([^)]*\)|[^)]*)")]
    private static partial Regex Reference();

    [GeneratedRegex(@"(?<=[\[,]\s*)(-?[0-9]{1,6})\s*:\s*(-?[0-9]{1,6})(?=\s*[\])])")]
    private static partial Regex Range();

    [GeneratedRegex(@"\[[^\]]*\]")]
    private static partial Regex Level();

    [GeneratedRegex(@"\bC\(([^()]*)\)")]
    private static partial Regex Categories();
}
