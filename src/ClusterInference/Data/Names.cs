using System.Text;
using ClusterInference.Guards;

namespace ClusterInference.Data;

/// <summary>Finds a name as a person would type it: exactly, or else in another letter case or spacing if only one fits.</summary>
internal static class Names
{
    /// <summary>The index of the name, or −1.</summary>
    public static int Find(IReadOnlyList<string> names, string wanted, string what)
    {
        ArgumentNullException.ThrowIfNull(wanted, what);
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == wanted)
                return i;
        }

        string key = Fold(wanted);
        int[] near = [.. Enumerable.Range(0, names.Count).Where(i => Fold(names[i]) == key)];
        if (near.Length > 1)
            throw Guard.Invalid(
                $"The {what} '{wanted}' could mean any of {Guard.List(near.Select(i => names[i]))}. Write it exactly as one of them."
            );
        return near.Length == 1 ? near[0] : -1;
    }

    public static int Require(IReadOnlyList<string> names, string wanted, string what) =>
        Find(names, wanted, what) is >= 0 and int index
            ? index
            : throw Guard.Invalid($"There is no {what} '{Guard.Shorten(wanted)}'. Use one of {Guard.List(names, 30)}.");

    public static bool AreAlike(string first, string second) => Fold(first) == Fold(second);

    /// <summary>What names that are alike have in common. A separator between digits stays, since x1_1 is not x11.</summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder();
        bool separated = false;
        foreach (char c in name)
        {
            bool separator = char.IsWhiteSpace(c) || c is '_' or '`';
            if (!separator)
                folded
                    .Append(separated && char.IsDigit(c) && folded.Length > 0 && char.IsDigit(folded[^1]) ? "_" : "")
                    .Append(char.ToUpperInvariant(c));
            separated = separator;
        }

        return folded.ToString();
    }
}
