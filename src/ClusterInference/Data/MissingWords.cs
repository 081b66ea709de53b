namespace ClusterInference.Data;

/// <summary>The words that programs write for a missing value.</summary>
internal static class MissingWords
{
    /// <summary>Letter case counts among words, where Nan and Na are names.</summary>
    public static bool AmongWords(ReadOnlySpan<char> text) =>
        text is "." or "NA" or "N/A" or "n/a" or "#N/A" or "<NA>" or "NaN" or "nan" or "NULL" or @"\N";

    public static bool AmongNumbers(ReadOnlySpan<char> text) =>
        AmongWords(text) || text is ['.', >= 'a' and <= 'z'] or ".." or "na" or "n.a." or "N.A." or "NAN" or "NaT" or "null" or "Null";
}
