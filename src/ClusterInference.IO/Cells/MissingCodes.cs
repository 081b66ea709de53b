using System.Globalization;
using ClusterInference.Data;

namespace ClusterInference.IO.Cells;

/// <summary>Says which values stand for a missing one.</summary>
internal sealed class MissingCodes
{
    private readonly string[] words;
    private readonly double[] numbers;
    private readonly double[] stored;
    private readonly double[] spelled;

    public MissingCodes(DataFileOptions options)
    {
        words = [.. options.MissingValues.Select(word => word.Trim())];

        // A code such as 9,999 has two values, so it is matched by its spelling alone.
        numbers =
        [
            .. words
                .Select(word => NumberText.Read(word))
                .Where(number => number.Shape is NumberShape.Plain or NumberShape.Point or NumberShape.Comma && number.Unit == default)
                .Select(number => number.Value),
        ];
        spelled =
        [
            .. words
                .Select(word => NumberText.Read(word))
                .Where(number => number.Shape != NumberShape.NotANumber)
                .Select(number => number.Value),
        ];
        stored =
        [
            .. numbers,
            .. words.Select(word =>
                double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double code) ? code : double.NaN
            ),
        ];
    }

    /// <summary>Empty, or named by the options.</summary>
    public bool IsDeclared(ReadOnlySpan<char> text)
    {
        foreach (string word in words)
        {
            if (text.SequenceEqual(word))
                return true;
        }

        return text.IsEmpty;
    }

    /// <summary>Lets the code -99 match -99.0 too.</summary>
    public void Blank(double[] values)
    {
        foreach (double code in numbers)
        {
            foreach (ref double value in values.AsSpan())
                value = value == code ? double.NaN : value;
        }
    }

    /// <summary>Whether a cell with this value might be spelled as one of the codes, so that its text must be looked at.</summary>
    public bool MaySpell(double value) => spelled.Length > 0 && spelled.Contains(value);

    /// <summary>For one column that is stored as text: gives null for a code, and one instance for each other distinct value.</summary>
    public Func<string?, string?> SharedTexts()
    {
        var known = new Dictionary<string, string?>(StringComparer.Ordinal);
        return text =>
            text is null ? null
            : known.TryGetValue(text, out string? shared) ? shared
            : known[text] = IsDeclared(text.AsSpan().Trim()) ? null : text;
    }

    /// <summary>For a number stored in binary, which has no spelling. In single precision -99.9 is not the double -99.9.</summary>
    public bool IsDeclaredStored(double number, Precision precision)
    {
        foreach (double code in stored)
        {
            if (number == (precision == Precision.Single ? (float)code : precision.Round(code)))
                return true;
        }

        return false;
    }

    public static bool AmongWords(ReadOnlySpan<char> text) => MissingWords.AmongWords(text);

    public static bool AmongNumbers(ReadOnlySpan<char> text) => MissingWords.AmongNumbers(text);
}
