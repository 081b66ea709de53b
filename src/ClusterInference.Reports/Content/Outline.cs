using System.Collections;
using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Reports.Charts;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Content;

/// <summary>Arranges a report's results for each family of formats, and says which result each sentence is about.</summary>
internal sealed class Outline(string? title, Entry[] entries, string[] notes)
{
    private const int MostPlottedTests = 60;

    private readonly bool named = NeedNames(entries);
    private readonly Entry[] withTests = [.. entries.Where(entry => entry.Result.Tests.Count > 0)];
    private readonly Entry[] regressions = [.. entries.Where(entry => entry.Result.Coefficients.Count > 0)];

    public Document Document(Func<Wording, string> spell) =>
        new(
            title,
            Sentences(entries, result => result.Lead, alternate: true),
            [.. entries.SelectMany(entry => SharedSections(entry).Concat(OwnSections(entry)))],
            notes,
            Warnings(spell)
        );

    public Fields Tree()
    {
        Fields root = entries[0].Result.Summary ?? new() { ["warnings"] = entries.SelectMany(entry => entry.Result.Warnings).Distinct() };
        return root.With(
            new()
            {
                ["title"] = title,
                ["notes"] = notes,
                ["results"] = entries.Select(entry =>
                    Common(entry)
                        .With(OfFit(entry.Result.Fit))
                        .With(new() { ["warnings"] = entry.Result.Warnings, ["settings"] = entry.Result.Options?.Settings() ?? [] })
                        .With(entry.Result.Details())
                ),
            }
        );
    }

    public Fields[] Rows() =>
        [
            .. entries.SelectMany(
                (entry, at) =>
                    entry.Result.Rows().Select(row => Common(entry).With(new() { ["result"] = at + 1, ["notes"] = notes }).With(row))
            ),
        ];

    public Drawn[] Figures()
    {
        List<Drawn> figures = [];
        void AddIntervals((string, TestResult)[] rows)
        {
            if (rows.Length is > 0 and <= MostPlottedTests)
                figures.Add(
                    new(IntervalChart.Draw(rows), "Estimates and confidence sets. An arrow marks a set that has no end on that side.")
                );
        }

        AddIntervals(TestRows());
        AddIntervals([.. regressions.SelectMany(entry => entry.Result.Coefficients.Select(test => (Name(entry), test)))]);
        return
        [
            .. figures,
            .. entries.SelectMany(entry =>
                entry.Result.Figures.Select(figure => new Drawn(Chart.Draw(figure), Prefix([entry]) + figure.Caption))
            ),
        ];
    }

    public string[] Settings() =>
        [
            .. Sentences(entries, result =>
                result.Options?.Settings() is { Count: > 0 } settings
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
        Description[] results = [.. entries.Select(entry => entry.Result)];
        return entries.Any(entry => entry.Label is not null)
            || results.DistinctBy(result => (result.Fit, result.Sample)).Count() > 1
            || Repeats(results.Where(result => !result.IsSelfExplaining).Select(result => result.Kind))
            || Repeats(results.SelectMany(result => result.Tests).Select(test => (test.Method, test.Coefficient)));
    }

    private static Fields Common(Entry entry) =>
        new()
        {
            ["kind"] = entry.Result.Kind,
            ["label"] = entry.Label,
            ["formula"] = entry.Result.Fit?.Formula,
            ["weights"] = entry.Result.Fit?.Weights,
            ["observations"] = entry.Result.Sample?.Used,
            ["droppedRows"] = entry.Result.Sample?.Dropped,
            ["timePeriod"] = entry.Result.TimePeriod,
        };

    /// <summary>A result without a fit has the same keys, all null.</summary>
    private static Fields OfFit(IFit? fit)
    {
        var fields = new Fields { ["estimator"] = fit?.Estimator };
        foreach (
            string key in (string[])["logLikelihood", "where", "rSquared", "adjustedRSquared", "withinRSquared", "rootMeanSquaredError"]
        )
            fields[key] = null;
        return fields.With(fit?.Statistics() ?? []);
    }

    private static string? Setting(object value) =>
        value switch
        {
            Enum choice => Fields.Name(choice),
            bool flag => flag ? "true" : "false",
            IEnumerable items and not string => $"[{string.Join(", ", items.Cast<object>().Select(Setting))}]",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    // A shared table stands where the first of its results was added.
    private IEnumerable<Section> SharedSections(Entry entry)
    {
        if (entry == withTests.FirstOrDefault())
            yield return TestTable.ByMethod(TestRows(), Sentences(withTests, result => result.Facts));
        if (entry != regressions.FirstOrDefault())
            yield break;
        yield return regressions.Length == 1
            ? TestTable.ByCoefficient(entry.Result.Coefficients, [.. entry.Result.Facts.Select(fact => Prefix([entry]) + fact)])
            : SideBySide.Of(
                [.. regressions.Select(column => (Name(column), column.Result))],
                Sentences(regressions, result => result.Facts, alternate: true)
            );
    }

    private IEnumerable<Section> OwnSections(Entry entry) =>
        entry.Result.Sections.Select(own =>
            own with
            {
                Above = [.. own.Above.Select((line, at) => at == 0 ? Prefix([entry]) + line : line)],
            }
        );

    private (string, TestResult)[] TestRows() => [.. withTests.SelectMany(entry => entry.Result.Tests.Select(test => (Name(entry), test)))];

    /// <summary>Each warning once. Its scope within a result is kept only if every result that has it gives the same.</summary>
    private string[] Warnings(Func<Wording, string> spell)
    {
        ILookup<InferenceWarning, string?> scopes = entries
            .SelectMany(entry => entry.Result.PrintedWarnings.GroupBy(printed => printed.Warning, printed => printed.Scope))
            .ToLookup(warning => warning.Key, warning => warning.Contains(null) ? null : string.Join("; ", warning));
        string Sentence(ScopedWarning printed) =>
            new ScopedWarning(printed.Warning, scopes[printed.Warning].Distinct().ToArray() is [var only] ? only : null).Sentence(spell);
        return Sentences(entries, result => result.PrintedWarnings.Select(Sentence));
    }

    private string Name(Entry entry) => named ? entry.Label ?? $"({Format.Count(Array.IndexOf(entries, entry) + 1)})" : "";

    private string Prefix(IEnumerable<Entry> some) => named ? string.Join(", ", some.Select(Name)) + ": " : "";

    /// <summary>
    /// Each distinct sentence once. One that does not hold for all the results starts with the names of those it holds for.
    /// Alternating puts every result's first sentence before any second one, so that like stands beside like.
    /// </summary>
    private string[] Sentences(Entry[] about, Func<Description, IEnumerable<string>> sentences, bool alternate = false) =>
        [
            .. about
                .SelectMany(entry =>
                    sentences(entry.Result).Distinct().Select((sentence, at) => (Entry: entry, Sentence: sentence, At: at))
                )
                .OrderBy(item => alternate ? item.At : 0)
                .GroupBy(item => item.Sentence, item => item.Entry)
                .Select(group => (group.Count() == about.Length ? "" : Prefix(group)) + group.Key),
        ];
}
