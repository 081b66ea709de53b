using System.Collections;
using System.Globalization;
using ClusterInference.Estimation;
using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>Arranges a report's results for each family of formats, and says which result each sentence is about.</summary>
internal sealed class Outline(string? title, Entry[] entries, string[] notes)
{
    private const int MostPlottedTests = 60;

    private readonly bool named = NeedNames(entries);
    private readonly TestEntry[] tests = [.. entries.OfType<TestEntry>()];
    private readonly CoefficientEntry[] regressions = [.. entries.OfType<CoefficientEntry>()];

    public Document Document(Func<string, string> reword) =>
        new(
            title,
            Sentences(entries, entry => entry.Lead, alternate: true),
            [.. entries.SelectMany(entry => new[] { SharedSection(entry), OwnSection(entry) }).OfType<Section>()],
            notes,
            Sentences(entries, entry => entry.WarningSentences.Select(reword))
        );

    public Fields Tree()
    {
        Fields root = entries[0] is TestEntry first ? TestFields.Of(first.Headline) : [];
        root["warnings"] = entries[0] is TestEntry lead
            ? lead.WarningsOf(lead.Headline)
            : entries.SelectMany(entry => entry.Warnings).Distinct();
        return root.With(
            new()
            {
                ["title"] = title,
                ["notes"] = notes,
                ["results"] = entries.Select(entry =>
                    Common(entry)
                        .With(new() { ["estimator"] = entry.Fit?.Model.Label, ["logLikelihood"] = entry.Fit?.LogLikelihood })
                        .With(OfFit(entry.Fit))
                        .With(new() { ["warnings"] = entry.Warnings, ["settings"] = TestFields.Settings(entry.Options) })
                        .With(entry.Details())
                ),
            }
        );
    }

    public Fields[] Rows() =>
        [
            .. entries.SelectMany(
                (entry, at) => entry.Rows().Select(row => Common(entry).With(new() { ["result"] = at + 1, ["notes"] = notes }).With(row))
            ),
        ];

    public Figure[] Figures()
    {
        List<Figure> figures = [];
        void AddIntervals((string, TestResult)[] rows)
        {
            if (rows.Length is > 0 and <= MostPlottedTests)
                figures.Add(
                    new(IntervalChart.Draw(rows), "Estimates and confidence sets. An arrow marks a set that has no end on that side.")
                );
        }

        AddIntervals(TestRows());
        AddIntervals([.. regressions.SelectMany(entry => entry.Table.Tests.Select(test => (Name(entry), test)))]);
        return
        [
            .. figures,
            .. entries.SelectMany(entry => entry.Figures().Select(figure => figure with { Caption = Prefix([entry]) + figure.Caption })),
        ];
    }

    public string[] Settings() =>
        [
            .. Sentences(entries, entry =>
                TestFields.Settings(entry.Options) is { Count: > 0 } settings
                    ?
                    [
                        string.Join(
                            ", ",
                            settings.Where(pair => pair.Value is not null).Select(pair => $"{pair.Key} = {Setting(pair.Value!)}")
                        ) + ".",
                    ]
                    : []
            ),
            $"Written by ClusterInference {typeof(Outline).Assembly.GetName().Version!.ToString(3)}.",
        ];

    /// <summary>Results go unnamed only when they share a model and a sample and no two could be taken for each other.</summary>
    private static bool NeedNames(Entry[] entries)
    {
        static bool Repeats<T>(IEnumerable<T> items) => items.GroupBy(item => item).Any(group => group.Count() > 1);
        return entries.Any(entry => entry.Label is not null)
            || entries.DistinctBy(entry => (entry.Fit, entry.Sample)).Count() > 1
            || Repeats(entries.Select(entry => entry.Kind).Where(kind => kind is not ("tests" or "jointTest" or "firstStage")))
            || Repeats(entries.OfType<TestEntry>().SelectMany(entry => entry.Tests).Select(test => (test.Method, test.Coefficient)));
    }

    private static Fields Common(Entry entry) =>
        new()
        {
            ["kind"] = entry.Kind,
            ["label"] = entry.Label,
            ["formula"] = entry.Fit?.Formula,
            ["weights"] = entry.Fit?.Options.Weights,
            ["observations"] = entry.Sample.Used,
            ["droppedRows"] = entry.Sample.Dropped,
            ["timePeriod"] = entry.TimePeriod,
        };

    private static Fields OfFit(RegressionFit? fit) =>
        new()
        {
            ["where"] = fit?.Sample.Data.Condition,
            ["rSquared"] = fit?.RSquared,
            ["adjustedRSquared"] = fit?.AdjustedRSquared,
            ["withinRSquared"] = fit?.WithinRSquared,
            ["rootMeanSquaredError"] = fit?.RootMeanSquaredError,
        };

    private static string? Setting(object value) =>
        value switch
        {
            Enum choice => Fields.Name(choice),
            bool flag => flag ? "true" : "false",
            IEnumerable items and not string => $"[{string.Join(", ", items.Cast<object>().Select(Setting))}]",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    // A shared table stands where the first of its results was added.
    private Section? SharedSection(Entry entry) =>
        entry switch
        {
            TestEntry => entry == tests[0] ? TestTable.ByMethod(TestRows(), Sentences(tests, test => test.Facts)) : null,
            CoefficientEntry only when regressions.Length == 1 => TestTable.ByCoefficient(
                only,
                [.. only.Facts.Select(fact => Prefix([only]) + fact)]
            ),
            CoefficientEntry => entry == regressions[0]
                ? TestTable.SideBySide(
                    [.. regressions.Select(column => (Name(column), column))],
                    Sentences(regressions, column => column.Facts, alternate: true)
                )
                : null,
            _ => null,
        };

    private Section? OwnSection(Entry entry) =>
        entry.Section() is { } own ? own with { Above = [Prefix([entry]) + own.Above[0], .. own.Above[1..]] } : null;

    private (string, TestResult)[] TestRows() => [.. tests.SelectMany(entry => entry.Tests.Select(test => (Name(entry), test)))];

    private string Name(Entry entry) => named ? entry.Label ?? $"({Format.Count(Array.IndexOf(entries, entry) + 1)})" : "";

    private string Prefix(IEnumerable<Entry> some) => named ? string.Join(", ", some.Select(Name)) + ": " : "";

    /// <summary>
    /// Each distinct sentence once. One that does not hold for all the results starts with the names of those it holds for.
    /// Alternating puts every result's first sentence before any second one, so that like stands beside like.
    /// </summary>
    private string[] Sentences<T>(T[] about, Func<T, IEnumerable<string>> sentences, bool alternate = false)
        where T : Entry =>
        [
            .. about
                .SelectMany(entry =>
                    sentences(entry).Distinct().Select((sentence, at) => (Entry: (Entry)entry, Sentence: sentence, At: at))
                )
                .OrderBy(item => alternate ? item.At : 0)
                .GroupBy(item => item.Sentence, item => item.Entry)
                .Select(group => (group.Count() == about.Length ? "" : Prefix(group)) + group.Key),
        ];
}
