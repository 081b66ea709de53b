using System.Buffers;
using ClusterInference.Data;
using ClusterInference.Guards;

namespace ClusterInference.IO.Cells;

/// <summary>Tells numbers gone wrong from real categories, so that one bad cell never turns a regressor into dummies.</summary>
internal static class StrayWords
{
    private static readonly SearchValues<char> InNumbers = SearchValues.Create("0123456789.,' \u00A0\u202F");

    /// <summary>Whether at least half of the values, or of the distinct values, are numbers or nearly so.</summary>
    public static bool LookLikeNumbers(string?[] texts)
    {
        (long cells, long distinct) = (0, 0);
        foreach ((string text, int count) in texts.OfType<string>().CountBy(text => text))
        {
            int vote = IsNumberLike(text) ? 1 : -1;
            (cells, distinct) = (cells + vote * count, distinct + vote);
        }

        return Array.Exists(texts, text => text is not null) && (cells >= 0 || distinct >= 0);
    }

    /// <summary>A column that its source stores as text. It is at fault unless it is categories, or ids made of digits.</summary>
    public static Column CheckDeclaredText(string name, string?[] texts, string rowWord)
    {
        int row = Array.FindIndex(texts, text => text is not null && !NumberText.IsNumber(text.AsSpan().Trim()));
        if (row < 0)
            row = Array.FindIndex(texts, text => text.AsSpan().Trim().ContainsAnyExceptInRange('0', '9'));
        return new Column(name, ColumnKind.Text, null, texts)
        {
            NumberFault =
                row >= 0 && LookLikeNumbers(texts)
                    ? Wording.Of(
                        $"Column {ColumnName.Of(name)} looks like numbers but is stored as text: {rowWord} {row + 1} holds '{Guard.Shorten(texts[row]!)}'. Convert it to numbers at its source, or write C({Guard.Shorten(name)}) to use it as categories."
                    )
                    : null,
        };
    }

    /// <summary>A number, perhaps dressed as in (5), &lt;5, 5* or 5 kg. Ranges such as 18-24 and codes such as A5 are not.</summary>
    private static bool IsNumberLike(ReadOnlySpan<char> text)
    {
        if (NumberText.IsNumber(text))
            return true;
        int start = text.IndexOfAnyInRange('0', '9');
        if (start < 0)
            return false;
        int length = text[start..].IndexOfAnyExcept(InNumbers) is >= 0 and int end ? end : text.Length - start;
        if (text[(start + length)..].ContainsAnyInRange('0', '9'))
            return false;

        // After letters only decimals count, which tells EUR 5.25 from District 5.
        foreach (char c in text[..start])
        {
            if (char.IsLetter(c))
                return text.Slice(start, length).TrimEnd("., ").ContainsAny('.', ',');
        }

        return true;
    }
}
