using ClusterInference.Reports.Content;
using ClusterInference.Results;
using ClusterInference.Variance;
using static System.FormattableString;

namespace ClusterInference.Reports.Entries;

/// <summary>Lays out tests a row each, and coefficient tables a column each.</summary>
internal static class TestTable
{
    public static string SetHeading(TestResult test) => Format.Percent(1 - test.Options.Alpha) + " confidence set";

    /// <summary>What all the tests' hypotheses share is said once above the table, and whatever differs gets a column.</summary>
    public static Section ByMethod((string Name, TestResult Test)[] rows, string[] facts)
    {
        TestResult first = rows[0].Test;
        bool Varies<T>(Func<TestResult, T> part) => rows.DistinctBy(row => part(row.Test)).Count() > 1;
        bool rules = Varies(test => (test.Options.Alternative, test.Options.Alpha)),
            nulls = rules || Varies(Null);
        bool samples = Varies(test => test.Observations),
            raw = rows.Any(row => row.Test.RawPValue != row.Test.PValue);
        var table = new Table(
            ["Result", "Method", "Null", "Against", "Level", "Rows", "Clusters", .. Headings(rules ? "Confidence set" : SetHeading(first))],
            rows.Select(row =>
                (Cell[])
                    [
                        row.Name,
                        row.Test.Method,
                        nulls ? Null(row.Test) : "",
                        rules ? Side(row.Test) : "",
                        Cell.Figure(rules ? Format.Percent(row.Test.Options.Alpha) : ""),
                        Cell.Count(samples ? row.Test.Observations : null),
                        Cell.Count(row.Test.ClusterCount),
                        .. Figures(row.Test, raw),
                    ]
            )
        );
        string[] hypothesis =
            rules ? []
            : nulls ? [$"Each null hypothesis is tested against {Side(first)} at the {Format.Percent(first.Options.Alpha)} level"]
            : [Format.Hypothesis(first)];
        return new Section(hypothesis, table, facts);
    }

    public static Section ByCoefficient(CoefficientEntry entry, string[] facts) =>
        new(facts, ByCoefficient(entry.Table.Tests), entry.Table.ClusterCount is { } count ? [$"Clusters: {Format.Count(count)}"] : []);

    public static Table ByCoefficient(IReadOnlyList<TestResult> tests)
    {
        bool clusters = tests.DistinctBy(test => test.ClusterCount).Count() > 1,
            raw = tests.Any(test => test.RawPValue != test.PValue);
        return new(
            ["Coefficient", "Clusters", .. Headings(SetHeading(tests[0]))],
            tests.Select(test => (Cell[])[test.Coefficient, Cell.Count(clusters ? test.ClusterCount : null), .. Figures(test, raw)])
        );
    }

    /// <summary>
    /// The journals' layout: under each estimate, its standard error and its p-value. A calibrated test shows its confidence set
    /// instead, since a reader who doubled its standard error would get too narrow an interval.
    /// </summary>
    public static Section SideBySide((string Name, CoefficientEntry Entry)[] columns, string[] facts)
    {
        CoefficientTable[] tables = [.. columns.Select(column => column.Entry.Table)];
        Dictionary<string, TestResult>[] tests = [.. tables.Select(table => table.Tests.ToDictionary(test => test.Coefficient))];
        List<Cell[]> rows = [];
        foreach (string name in tables.SelectMany(table => table.Fit.CoefficientNames).Distinct())
        {
            Cell[] Row(string heading, Func<TestResult, CoefficientTable, Cell> figure) =>
                [
                    heading,
                    .. tests.Zip(tables, (model, table) =>
                        model.TryGetValue(name, out TestResult? test) ? figure(test, table) : Cell.Figure("")
                    ),
                ];
            rows.Add(Row(name, (test, _) => Cell.Number(test.Estimate)));
            rows.Add(
                Row("", (test, table) =>
                    table.IsCalibrated ? Cell.Set(test.ConfidenceSet) : Cell.Figure($"({Format.Number(test.StandardError)})")
                )
            );
            rows.Add(Row("", (test, _) => Cell.Figure($"[{Format.PValue(test.PValue)}]")));
        }

        int footer = rows.Count;
        rows.Add([
            "Standard errors",
            .. tables.Select(table => (Cell)(table.IsCalibrated ? table.StandardErrors.Name : table.Tests[0].Method)),
        ]);
        if (tables.Any(table => ClusterRange(table).Length > 0))
            rows.Add(["Clusters", .. tables.Select(table => Cell.Figure(ClusterRange(table)))]);
        rows.Add(["Observations", .. tables.Select(table => Cell.Count(table.Tests[0].Observations))]);
        string key = "Standard errors are in parentheses and p-values in brackets.";
        if (tables.Any(table => table.IsCalibrated))
            key += " Learned clusters show a confidence set in place of the standard error.";
        return new Section(
            [],
            new Table(["Coefficient", .. columns.Select(column => (Cell)column.Name)], rows) { FooterStart = footer },
            [key, .. facts]
        );
    }

    private static string ClusterRange(CoefficientTable table)
    {
        (int? fewest, int? most) = (table.Tests.Min(test => test.ClusterCount), table.Tests.Max(test => test.ClusterCount));
        return fewest == most ? Format.Count(most) : $"{Format.Count(fewest)} to {Format.Count(most)}";
    }

    private static Cell[] Headings(string set) => ["Estimate", "Std. error", "Statistic", "df", "Raw p", "p-value", set];

    private static Cell[] Figures(TestResult test, bool raw) =>
        [
            Cell.Number(test.Estimate),
            Cell.Number(test.StandardError),
            Cell.Fixed(test.Statistic, 3),
            Cell.Figure(Format.Degrees(test.DegreesOfFreedom)),
            Cell.PValue(raw ? test.RawPValue : null),
            Cell.PValue(test.PValue),
            Cell.Set(test.ConfidenceSet),
        ];

    private static string Null(TestResult test) => Invariant($"{test.Coefficient} = {test.Options.NullValue}");

    private static string Side(TestResult test) =>
        test.Options.Alternative switch
        {
            Alternative.Greater => "greater values",
            Alternative.Less => "smaller values",
            _ => "both sides",
        };
}
