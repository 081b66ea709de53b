using static System.FormattableString;

namespace ClusterInference.Results.Descriptions;

/// <summary>Lays out tests, a row each.</summary>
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

    /// <summary>The facts stand above the table, and a number of clusters that all the tests share below it.</summary>
    public static Section ByCoefficient(IReadOnlyList<TestResult> tests, string[] facts)
    {
        int? shared = tests.All(test => test.ClusterCount == tests[0].ClusterCount) ? tests[0].ClusterCount : null;
        return new(facts, ByCoefficient(tests), shared is null ? [] : [$"Clusters: {Format.Count(shared)}"]);
    }

    public static Table ByCoefficient(IReadOnlyList<TestResult> tests)
    {
        bool clusters = tests.DistinctBy(test => test.ClusterCount).Count() > 1,
            raw = tests.Any(test => test.RawPValue != test.PValue);
        return new(
            ["Coefficient", "Clusters", .. Headings(SetHeading(tests[0]))],
            tests.Select(test => (Cell[])[test.Coefficient, Cell.Count(clusters ? test.ClusterCount : null), .. Figures(test, raw)])
        );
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
