using System.Globalization;
using System.Text;

namespace ClusterInference.Reports.Content;

/// <summary>Makes names from a user's data safe to show.</summary>
internal static class UserText
{
    /// <summary>Puts a space for whatever could break a line, drive a terminal, reorder the figures beside it or make XML invalid.</summary>
    public static string Clean(string text)
    {
        var clean = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool isUnsafe =
                Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
            clean.Append(isUnsafe ? " " : rune.ToString());
        }

        return clean.ToString();
    }

    /// <summary>For the content and quoted attributes of HTML and SVG.</summary>
    public static string Markup(string text) =>
        Clean(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;");

    /// <summary>Our own figures with a true minus, infinity and union.</summary>
    public static string Typeset(string figure) => figure.Replace('-', '−').Replace("inf", "∞").Replace('U', '∪');

    /// <summary>The cells that text fills in a terminal: none for an accent, two for an East Asian character or an emoji.</summary>
    public static int Columns(string text) =>
        text.EnumerateRunes()
            .Sum(rune =>
                Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0
                : rune.Value is (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) or (>= 0xFF01 and <= 0xFF60) or >= 0x1F300 ? 2
                : 1
            );

    /// <summary>Cuts the middle out of a long name, because the names of dummies differ at the end.</summary>
    public static string Shorten(string text, int most)
    {
        Rune[] runes = [.. text.EnumerateRunes()];
        return runes.Length <= most ? text : string.Concat(runes[..(most / 2)]) + "…" + string.Concat(runes[^((most - 1) / 2)..]);
    }
}
