using ClusterInference.Reports.Drawing;
using ClusterInference.Results;

namespace ClusterInference.Reports.Charts;

/// <summary>Writes the doubts about some tests below their plot, since a figure travels without the table that would show them.</summary>
internal static class WarningBand
{
    private const double Margin = 16,
        LineHeight = 17;

    /// <param name="svg">A finished plot.</param>
    /// <param name="tests">The tests that it shows.</param>
    /// <param name="hidden">The kinds that the caller has dealt with.</param>
    public static void Draw(Svg svg, TestResult[] tests, WarningKind[] hidden)
    {
        // Each coefficient of an event study may have its own warning, so one stands for its kind.
        IEnumerable<IGrouping<WarningKind, InferenceWarning>> kinds = tests
            .SelectMany(test => test.Warnings)
            .Where(warning => !warning.IsNote && !hidden.Contains(warning.Kind))
            .Distinct()
            .GroupBy(warning => warning.Kind);
        foreach (IGrouping<WarningKind, InferenceWarning> kind in kinds)
        {
            int others = kind.Count() - 1;
            string more =
                others == 0 ? "" : $" The tests have {Format.Count(others)} more {(others == 1 ? "warning" : "warnings")} like that.";
            foreach (string line in Lines($"Warning: {kind.First().Message}{more}", svg.Width - 2 * Margin))
            {
                svg.Text("warning", Margin, svg.Height + LineHeight / 2, line, Anchor.Start);
                svg.Height += LineHeight;
            }

            svg.Height += LineHeight / 2;
        }
    }

    private static List<string> Lines(string paragraph, double width)
    {
        List<string> lines = [];
        foreach (string word in paragraph.Split(' '))
        {
            if (lines is [.., var last] && Svg.TextWidth($"{last} {word}") <= width)
                lines[^1] = $"{last} {word}";
            else
                lines.Add(word);
        }

        return lines;
    }
}
