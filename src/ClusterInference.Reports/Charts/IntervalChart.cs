using ClusterInference.Reports.Content;
using ClusterInference.Reports.Drawing;
using ClusterInference.Results;

namespace ClusterInference.Reports.Charts;

/// <summary>Estimates and confidence sets, a row each, with each set written beside it.</summary>
internal static class IntervalChart
{
    private const double RowHeight = 30,
        Top = 34;

    /// <param name="rows">The tests, each with the name of its result.</param>
    /// <param name="standsAlone">Whether the figure must carry the tests' warnings, because no page around it does.</param>
    public static string Draw((string Name, TestResult Test)[] rows, bool standsAlone = false)
    {
        TestResult[] tests = [.. rows.Select(row => row.Test)];
        bool Varies<T>(Func<TestResult, T> part) => tests.DistinctBy(part).Count() > 1;
        bool levels = Varies(test => test.Options.Alpha),
            coefficients = Varies(test => test.Coefficient);
        string[] labels = Labels(rows, coefficients, showMethod: !coefficients || Varies(test => test.Method));
        string[] sets =
        [
            .. tests.Select(test => (levels ? Format.Percent(1 - test.Options.Alpha) + ": " : "") + Written(test.ConfidenceSet)),
        ];
        string heading = levels ? "Confidence set" : Format.Percent(1 - tests[0].Options.Alpha) + " confidence set";

        double left = labels.Max(Svg.TextWidth) + 20,
            beside = sets.Append(heading).Max(Svg.TextWidth) + 32;
        double right = Math.Max(640 - beside, left + 300),
            bottom = Top + RowHeight * (rows.Length + 0.4);
        var svg = new Svg(right + beside, bottom + Panel.Foot, "Estimates and confidence sets");
        Axis across = Axis.Around(
            coefficients ? "Coefficient" : "Coefficient of " + tests[0].Coefficient,
            tests.SelectMany(Values),
            ticks: 5,
            margin: 0.1
        );
        var up = new Axis("", rows.Length - 0.3, -0.7, [.. labels.Select((label, row) => ((double)row, label))]);
        Panel panel = new Panel(svg, across, up, left, Top, right, bottom).Frame(grid: false);
        new Legend().Add("Estimate", null, Palette.Series[0].Marker).Add("Null value", Pen.Reference).Draw(svg, left, right);
        svg.Text("heading", right + 14, 16, heading, Anchor.Start);

        bool nulls = Varies(test => test.Options.NullValue);
        if (!nulls)
            panel.Vertical("null", Pen.Reference, tests[0].Options.NullValue);
        foreach ((int row, TestResult test) in tests.Index())
        {
            if (nulls)
                panel.Curve("null", Pen.Reference, [(test.Options.NullValue, row - 0.4), (test.Options.NullValue, row + 0.4)]);
            panel.Set(test.ConfidenceSet, row, upright: false, Palette.Series[0].Pen);
            panel.Points("estimate", Palette.Series[0].Marker, (test.Estimate, row));
            svg.Text("set", right + 14, panel.Y(row), sets[row], Anchor.Start);
        }

        if (standsAlone)
            WarningBand.Draw(svg, tests, []);
        return svg.ToString();
    }

    /// <summary>Every value that a plot of the test has to show.</summary>
    public static IEnumerable<double> Values(TestResult test) =>
        [test.Estimate, test.Options.NullValue, .. test.ConfidenceSet.Intervals.SelectMany(piece => new[] { piece.Lower, piece.Upper })];

    private static string Written(ConfidenceSet set) =>
        set.Intervals.Count > 3 ? $"{Format.Count(set.Intervals.Count)} pieces" : UserText.Typeset(set.ToString());

    private static string[] Labels((string Name, TestResult Test)[] rows, bool showCoefficient, bool showMethod)
    {
        string[] labels =
        [
            .. rows.Select(row =>
                string.Join(
                    ", ",
                    new[] { row.Name, showCoefficient ? row.Test.Coefficient : "", showMethod ? row.Test.Method : "" }
                        .Where(part => part.Length > 0)
                        .Select(part => UserText.Shorten(part, 36))
                )
            ),
        ];
        return labels.Distinct().Count() == labels.Length ? labels : [.. labels.Select((label, at) => $"{label} ({Format.Count(at + 1)})")];
    }
}
