using System.Globalization;
using System.Text;

namespace ClusterInference.Results;

/// <summary>The pieces from which results print themselves, the same in every culture.</summary>
internal static class Format
{
    // Outside this range a number is printed with an exponent, and below it a p-value only as a bound.
    private const double SmallestPlain = 1e-4,
        LargestPlain = 1e7;

    private const int LineWidth = 100;

    /// <summary>Four significant digits; blank for null.</summary>
    public static string Number(double? value) =>
        value switch
        {
            null => "",
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            0 => "0",
            double x when Math.Abs(x) is < SmallestPlain or >= LargestPlain => x.ToString("0.000e+00", CultureInfo.InvariantCulture),
            double x => Fixed(x, Math.Max(0, 3 - (int)Math.Floor(Math.Log10(Math.Abs(x) * 1.00005)))),
        };

    public static string Fixed(double? value, int decimals) =>
        value is { } x && !double.IsInfinity(x) ? x.ToString("F" + decimals, CultureInfo.InvariantCulture) : Number(value);

    public static string Count(long? value) => value?.ToString("N0", CultureInfo.InvariantCulture) ?? "";

    public static string Rows(int count) => count == 1 ? "1 row" : Count(count) + " rows";

    /// <summary>Words as in a sentence: "a, b and c".</summary>
    public static string And(IEnumerable<string> words) =>
        words.ToArray() is [_, _, ..] all ? $"{string.Join(", ", all[..^1])} and {all[^1]}" : string.Concat(words);

    /// <summary>What follows "p" in a sentence.</summary>
    public static string PValueSentence(double value) => value < SmallestPlain ? "< 0.0001" : "= " + PValue(value);

    public static string PValue(double value) => value < SmallestPlain ? "<0.0001" : Fixed(value, 4);

    public static string Degrees(double? value) => Fixed(value, value % 1 == 0 ? 0 : 1);

    public static string Percent(double share) => (100 * share).ToString("0.####", CultureInfo.InvariantCulture) + "%";

    /// <summary>Replaces line breaks and terminal escapes in a user's text.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static string Hypothesis(TestResult test)
    {
        string side = test.Options.Alternative switch
        {
            Alternative.Greater => "against greater values",
            Alternative.Less => "against smaller values",
            _ => "two-sided",
        };
        return FormattableString.Invariant(
            $"Null hypothesis: {OneLine(test.Coefficient)} = {test.Options.NullValue}, {side}, at the {Percent(test.Options.Alpha)} level"
        );
    }

    public static string Sample(int observations, int dropped) =>
        $"Observations: {Count(observations)}" + (dropped > 0 ? $" ({Count(dropped)} dropped)" : "");

    /// <summary>The distinct lengths of a period that a result used; null if it used none.</summary>
    public static string? Periods(params string?[] periods) =>
        string.Join("; ", periods.OfType<string>().SelectMany(period => period.Split("; ")).Distinct()) is { Length: > 0 } all ? all : null;

    /// <summary>A block to append to a table: nothing, or a blank line and a paragraph for each warning.</summary>
    public static string Warnings(IReadOnlyList<InferenceWarning> warnings) =>
        warnings.Count == 0 ? "" : "\n\n" + string.Join('\n', warnings.Select(warning => Wrap("Warning: " + warning.Message)));

    /// <summary>Breaks a paragraph at spaces and indents its later lines.</summary>
    public static string Wrap(string paragraph)
    {
        var text = new StringBuilder();
        int lineStart = 0;
        foreach (string word in OneLine(paragraph).Split(' '))
        {
            if (text.Length > 0 && text.Length - lineStart + word.Length >= LineWidth)
                lineStart = text.Append("\n ").Length - 1;
            text.Append(text.Length > 0 ? " " : "").Append(word);
        }

        return text.ToString();
    }

    /// <summary>The number of clusters of some tests, or its range; blank if they have none.</summary>
    public static string ClusterRange(IEnumerable<TestResult> tests)
    {
        (int? fewest, int? most) = (tests.Min(test => test.ClusterCount), tests.Max(test => test.ClusterCount));
        return fewest == most ? Count(most) : $"{Count(fewest)} to {Count(most)}";
    }
}
