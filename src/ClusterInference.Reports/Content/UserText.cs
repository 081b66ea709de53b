using System.Text;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Content;

/// <summary>Makes names from a user's data safe to show.</summary>
internal static class UserText
{
    /// <summary>For the content and quoted attributes of HTML and SVG.</summary>
    public static string Markup(string text) =>
        PlainText.Clean(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;");

    /// <summary>Our own figures with a true minus, infinity and union.</summary>
    public static string Typeset(string figure) => figure.Replace('-', '−').Replace("inf", "∞").Replace('U', '∪');

    /// <summary>Cuts the middle out of a long name, because the names of dummies differ at the end.</summary>
    public static string Shorten(string text, int most)
    {
        Rune[] runes = [.. text.EnumerateRunes()];
        return runes.Length <= most ? text : string.Concat(runes[..(most / 2)]) + "…" + string.Concat(runes[^((most - 1) / 2)..]);
    }
}
