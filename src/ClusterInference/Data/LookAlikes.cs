using System.Globalization;
using System.Text;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>Finds ids that a reader would take for one: they differ only in letter case, accents, spacing, kinds of dash or the zeros around a whole number.</summary>
internal static class LookAlikes
{
    // Each word is a letter and its accented forms. The runtime's own decomposition needs ICU, which the tool runs without.
    private const string Accented =
        "aàáâãäåāăąǎǟǡǻȁȃȧạảấầẩẫậắằẳẵặ cçćĉċč dďđ eèéêëēĕėęěȅȇȩẹẻẽếềểễệ gĝğġģǧǵ hĥȟ iıİìíîïĩīĭįǐȉȋỉị jĵǰ kķǩ "
        + "lłĺļľ nñńņňǹ oøǿòóôõöōŏőơǒǫǭȍȏȫȭȯȱọỏốồổỗộớờởỡợ rŕŗřȑȓ sśŝşšș tţťț uùúûüũūŭůűųưǔǖǘǚǜȕȗụủứừửữự wŵ "
        + "yýÿŷȳỳỵỷỹ zźżž æǣǽ ʒǯ αά εέ ηή ιΐίϊ οό υΰϋύ ωώ аӑӓ гѓ еѐёӗ жӂӝ зӟ ийѝӣӥ кќ оӧ уўӯӱӳ чӵ ыӹ эӭ ії "
        + "ѵѷ әӛ өӫ";

    private static readonly Dictionary<char, char> Plain = Accented
        .Split(' ')
        .SelectMany(word => word.Skip(1).Select(accented => (accented, word[0])))
        .ToDictionary();

    /// <summary>One warning that names the first such pair among a column's distinct ids, or none.</summary>
    public static InferenceWarning[] Warnings(string column, IReadOnlyList<string> ids)
    {
        var seen = new Dictionary<string, string>(StringComparer.Ordinal);
        (string First, string Second)[] pairs =
        [
            .. ids.Select(id => (Id: id, Key: Fold(id)))
                .Where(item => !seen.TryAdd(item.Key, item.Id))
                .Select(item => (seen[item.Key], item.Id)),
        ];
        if (pairs is not [var (first, second), ..])
            return [];
        string more = pairs.Length > 1 ? FormattableString.Invariant($", as do {pairs.Length - 1:N0} more pairs") : "";
        return
        [
            InferenceWarning.Of(
                WarningKind.SimilarIds,
                $"In {ColumnName.Of(column)}, the ids '{Guard.Shorten(first)}' and '{Guard.Shorten(second)}' look alike{Difference(first, second)}{more}, but count as different groups. If they are one, write them the same way."
            ),
        ];
    }

    /// <summary>The first characters that differ, by number, when the eye may not tell them apart.</summary>
    private static string Difference(string first, string second)
    {
        int at = first.AsSpan().CommonPrefixLength(second);
        string Code(string id) => at < id.Length ? FormattableString.Invariant($"U+{(int)id[at]:X4}") : "nothing";
        return Ascii.IsValid(first) && Ascii.IsValid(second) ? "" : $" ({Code(first)} against {Code(second)})";
    }

    private static string Fold(string id)
    {
        var folded = new StringBuilder(id.Length);
        foreach (char written in id)
        {
            char c = char.ToLowerInvariant(written);
            UnicodeCategory category = char.GetUnicodeCategory(c);
            if (category == UnicodeCategory.Format || c is >= '\u0300' and <= '\u036F')
                continue;
            if (!char.IsWhiteSpace(c))
                folded.Append(
                    category == UnicodeCategory.DashPunctuation ? '-'
                    : c is '’' or '‘' or '´' ? '\''
                    : Plain.GetValueOrDefault(c, c)
                );
            else if (folded.Length > 0 && folded[^1] != ' ')
                folded.Append(' ');
        }

        string text = folded.ToString().TrimEnd();
        string whole = text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text;
        return whole.All(char.IsAsciiDigit) ? whole.TrimStart('0') : text;
    }
}
