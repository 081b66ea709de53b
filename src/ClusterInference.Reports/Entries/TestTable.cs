using ClusterInference.Reports.Content;
using ClusterInference.Results;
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
        new(
            facts,
            ByCoefficient(entry.Table.Tests),
            entry.Table.Tests[0].ClusterCount is { } count ? [$"Clusters: {Format.Count(count)}"] : []
        );

    public static Table ByCoefficient(IReadOnlyList<TestResult> tests) =>
        new(
            ["Coefficient", .. Headings(SetHeading(tests[0]))],
            tests.Select(test => (Cell[])[test.Coefficient, .. Figures(test, raw: false)])
        );

    /// <summary>The journals' layout: under each estimate, its standard error and its p-value.</summary>
    public static Section SideBySide((string Name, CoefficientEntry Entry)[] columns, string[] facts)
    {
        Dictionary<string, TestResult>[] tests =
        [
            .. columns.Select(column => column.Entry.Table.Tests.ToDictionary(test => test.Coefficient)),
        ];
        List<Cell[]> rows = [];
        foreach (string name in columns.SelectMany(column => column.Entry.Table.Fit.CoefficientNames).Distinct())
        {
            Cell[] Row(string heading, Func<TestResult, string> figure) =>
                [heading, .. tests.Select(model => Cell.Figure(model.TryGetValue(name, out TestResult? test) ? figure(test) : ""))];
            rows.Add(Row(name, test => Format.Number(test.Estimate)));
            rows.Add(Row("", test => $"({Format.Number(test.StandardError)})"));
            rows.Add(Row("", test => $"[{Format.PValue(test.PValue)}]"));
        }

        int footer = rows.Count;
        TestResult[] firsts = [.. columns.Select(column => column.Entry.Table.Tests[0])];
        rows.Add(["Standard errors", .. firsts.Select(test => (Cell)test.Method)]);
        if (firsts.Any(test => test.ClusterCount is not null))
            rows.Add(["Clusters", .. firsts.Select(test => Cell.Count(test.ClusterCount))]);
        rows.Add(["Observations", .. firsts.Select(test => Cell.Count(test.Observations))]);
        var table = new Table(["Coefficient", .. columns.Select(column => (Cell)column.Name)], rows) { FooterStart = footer };
        return new Section([], table, ["Standard errors are in parentheses and p-values in brackets.", .. facts]);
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
