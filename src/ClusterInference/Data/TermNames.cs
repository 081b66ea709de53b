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
    /// text with * for what may vary within one factor, so that lag(y, *) leaves out products of those lags.
    /// </summary>
    public static string[] Matching(IReadOnlyList<string> names, string pattern)
    {
        if (Find(names, pattern, "coefficient") is >= 0 and int index)
            return [names[index]];
        if (InRange(pattern) is { } members)
        {
            HashSet<string> keys = [.. members.Select(Key)];
            return [.. names.Where(name => keys.Contains(Key(name)))];
        }

        if (pattern.Trim() == "*")
            return [.. names];
        if (pattern.Contains('*', StringComparison.Ordinal))
        {
            Regex[] parts = [.. Factors(Spelling(pattern, keepsLagZero: true)).Select(Glob)];
            return [.. names.Where(name => Fits([.. Factors(Spelling(name, keepsLagZero: true))], parts))];
        }

        static string Bare(string term) => Key(Categories().Replace(Spelling(Level().Replace(term, "")), "$1"));
        return pattern.Contains('[', StringComparison.Ordinal)
            ? []
            : [.. names.Where(name => Level().IsMatch(name) && Bare(name) == Bare(pattern))];
    }

    /// <summary>The pattern at each value of its range; null if it has none.</summary>
    public static string[]? InRange(string pattern)
    {
        if (Range().Match(pattern) is not { Success: true } range)
            return null;
        (int first, int last) = (
            int.Parse(range.Groups[1].Value, CultureInfo.InvariantCulture),
            int.Parse(range.Groups[2].Value, CultureInfo.InvariantCulture)
        );
        string At(int value) =>
            pattern[..range.Index] + value.ToString(CultureInfo.InvariantCulture) + pattern[(range.Index + range.Length)..];
        return [.. Enumerable.Range(first, Math.Clamp(last - first + 1, 0, MostInRange)).Select(At)];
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

    private static Regex Glob(string factor) =>
        new($"^{Regex.Escape(factor).Replace(@"\*", ".*", StringComparison.Ordinal)}$", RegexOptions.NonBacktracking);

    /// <summary>Whether the factors fit the patterns in any order.</summary>
    private static bool Fits(string[] factors, Regex[] patterns) =>
        factors.Length == patterns.Length
        && Array.TrueForAll(factors, factor => Array.Exists(patterns, pattern => pattern.IsMatch(factor)))
        && Array.TrueForAll(patterns, pattern => Array.Exists(factors, pattern.IsMatch));

    /// <summary>One spelling: no spaces but in a level, each function by its main name, a lag with its length, no reference level.</summary>
    private static string Spelling(string name, bool keepsLagZero = false)
    {
        string compact = Reference().Replace(Spaces().Replace(name, "$1"), "");

        // The text before each bracket that is still open, with the function that opened it.
        var open = new Stack<(StringBuilder Before, string Function)>();
        var text = new StringBuilder();
        foreach (string token in Tokens().Matches(compact).Select(match => match.Value))
        {
            if (token[^1] == '(')
            {
                open.Push((text, token[..^1]));
                text = new StringBuilder();
            }
            else if (token == ")" && open.TryPop(out (StringBuilder Before, string Function) call))
            {
                text = call.Before.Append(CallSpelling(call.Function, text.ToString(), keepsLagZero));
            }
            else
            {
                text.Append(token);
            }
        }

        return open.Aggregate(text.ToString(), (inner, call) => $"{call.Before}{call.Function}({inner}");
    }

    private static string CallSpelling(string function, string arguments, bool keepsLagZero)
    {
        function = function switch
        {
            "l" => "lag",
            "f" => "lead",
            "d" => "diff",
            "ln" => "log",
            "factor" or "as.factor" or "i" => "C",
            _ => function,
        };
        return (function, Factors(arguments, ',').ToArray()) switch
        {
            ("lag" or "lead" or "diff", [var series]) => $"{function}({series},1)",
            ("lag" or "lead", [var series, "0"]) when !keepsLagZero => series,
            ("lag" or "lead", [var series, ['-', .. var periods]]) => $"{(function == "lag" ? "lead" : "lag")}({series},{periods})",
            _ => $"{function}({arguments})",
        };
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
