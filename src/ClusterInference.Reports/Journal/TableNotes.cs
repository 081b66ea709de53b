using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Reports.Journal;

/// <summary>Words what a reader needs below a journal table. A sentence that does not hold for every column says for which it does.</summary>
internal sealed class TableNotes(TableDesign design, Labels labels, string[] shown)
{
    private const int MostOwnEstimates = 6,
        MostOfOneKind = 3;

    // An estimate that differs from its column's by less than this share is the same one, computed another way.
    private const double SameEstimate = 1e-8;

    public IEnumerable<string> Sentences(EstimateRows.Slot[] slots) =>
        [
            .. slots.Select(Bracketed),
            .. OwnEstimates(),
            .. Stars(),
            .. ForColumns(References),
            .. ForColumns(column => column.Fit.Sample.Data.Condition is { } condition ? [$"Sample: {condition}."] : []),
            .. ForColumns(column => column.Fit.Options.Weights is { } weights ? [$"Weighted by {labels.Of(weights)}."] : []),
            .. ForColumns(Instruments),
            .. DroppedRows(),
        ];

    /// <summary>The warnings on the tests that are shown. Each dummy of an event study may have its own, so a kind is cut short.</summary>
    public IEnumerable<string> Warnings(Func<Wording, string> spell) =>
        ForColumns(column =>
            WarningsOf(column)
                .Where(warning => warning.Kind != WarningKind.RowsDropped)
                .GroupBy(warning => warning.Kind, warning => spell(warning.Wording))
                .SelectMany(kind =>
                    kind.Count() <= MostOfOneKind
                        ? kind
                        : kind.Take(MostOfOneKind - 1)
                            .Append($"There are {Format.Count(kind.Count() - MostOfOneKind + 1)} more warnings like that; see each test.")
                )
        );

    private IEnumerable<InferenceWarning> WarningsOf(ModelColumn column) =>
        (
            from name in shown
            from line in Enumerable.Range(0, column.Lines.Length)
            from warning in column.Find(name, line)?.Warnings ?? []
            where !design.Hidden.Contains(warning.Kind)
            select warning
        ).Distinct();

    /// <summary>Columns that ran the same methods share their words, with the range of their numbers of clusters.</summary>
    private string Bracketed(EstimateRows.Slot slot)
    {
        IEnumerable<(string, int[])> kinds =
            from column in design.Columns.Index()
            let line = column.Item.Lines.ElementAtOrDefault(slot.Line)
            where line is not null && (line.Shown == Shown.ConfidenceSet) == slot.IsSet
            from test in shown.Select(name => column.Item.Find(name, slot.Line)).OfType<TestResult>()
            group (column.Index, Test: test) by (line.Content, Recipes(column.Item, slot.Line)) into alike
            select (
                $"{alike.Key.Content} from {InferenceLine.Methods(alike.Select(one => one.Test), labels)}",
                alike.Select(one => one.Index).Distinct().ToArray()
            );
        return $"In {slot.Bracket.Name}: {EachInItsColumns([.. kinds])}.";
    }

    private string Recipes(ModelColumn column, int line) =>
        string.Join('\n', shown.Select(name => column.Find(name, line)).OfType<TestResult>().Select(InferenceLine.Recipe).Distinct());

    /// <summary>Each cause with its count. The columns at fault, which may be every lag, are for the author and stand on each result.</summary>
    private IEnumerable<string> DroppedRows()
    {
        static IEnumerable<string> Causes(ModelColumn column) =>
            from warning in column.Fit.Warnings
            where warning.Dropped is not null
            group warning.Dropped!.Count by warning.Dropped!.Cause into cause
            select $"{Format.Count(cause.Sum())} {cause.Key}";
        (string Causes, int[] Columns)[] counts = Grouped(column => Causes(column).Any() ? [Format.And(Causes(column))] : []);
        if (counts.Length > 0 && !design.Hidden.Contains(WarningKind.RowsDropped))
            yield return $"Rows left out: {EachInItsColumns(counts)}.";
    }

    private string EachInItsColumns((string Text, int[] Columns)[] parts) =>
        string.Join(
            "; ",
            parts.Select(part => part.Columns.Length == design.Columns.Length ? part.Text : $"{part.Text} in {Columns(part.Columns)}")
        );

    /// <summary>A test with an estimate of its own has a set that need not even hold the estimate printed above it.</summary>
    private IEnumerable<string> OwnEstimates()
    {
        IGrouping<string, OwnEstimate>[] methods =
        [
            .. shown.SelectMany(OwnEstimatesOf).GroupBy(estimate => InferenceLine.Recipe(estimate.Test)),
        ];
        foreach (IGrouping<string, OwnEstimate> method in methods)
        {
            // Two tests of one name are told apart by their clusters and variants.
            TestResult test = method.First().Test;
            bool isAmbiguous = methods.Count(other => other.First().Test.Method == test.Method) > 1;
            IEnumerable<string> rows = method
                .GroupBy(estimate => estimate.Label, estimate => estimate.Value)
                .Select(row => $"for {row.Key}, {Format.And(row)}");
            string values = method.Count() > MostOwnEstimates ? ", not on the one shown" : ": " + string.Join("; ", rows);
            yield return isAmbiguous
                ? $"The set from {test.Procedure.Words(test.Method, label: labels.Of)} is centred on its own estimate{values}."
                : $"The {test.Method} test is centred on its own estimate{values}.";
        }
    }

    private IEnumerable<OwnEstimate> OwnEstimatesOf(string name)
    {
        foreach ((int at, ModelColumn column) in design.Columns.Index())
        {
            for (int line = 1; line < column.Lines.Length; line++)
            {
                if (column.Find(name) is not { } printed || column.Find(name, line) is not { } test)
                    continue;
                string value = EstimateRows.Fixed(test.Estimate, design.Decimals ?? EstimateRows.DecimalsFor(Math.Abs(test.Estimate)));
                if (Math.Abs(test.Estimate - printed.Estimate) > SameEstimate * Math.Abs(printed.Estimate))
                    yield return new OwnEstimate(test, labels.Of(name), $"{value.Replace('-', '−')} in {TableDesign.Number(at)}");
            }
        }
    }

    private IEnumerable<string> Stars()
    {
        if (design.StarLevels.Length == 0)
            return [];
        string levels = string.Join(
            ", ",
            design.StarLevels.Select((level, at) => FormattableString.Invariant($"{new string('*', at + 1)}\u00a0p\u00a0≤\u00a0{level}"))
        );
        return
        [
            levels + (design.Columns.Any(column => column.Lines.Length > 1) ? ", by the first test under each estimate." : "."),
            .. ForColumns(column =>
                column.Lines[0] is var line && (line.Null.Length > 0 || line.Tests[0].Options.Alternative != Alternative.TwoSided)
                    ? [$"Stars are {(line.Tests[0].Options.Alternative == Alternative.TwoSided ? "two" : "one")}-sided{line.Null}."]
                    : []
            ),
        ];
    }

    /// <summary>The levels that the dummies shown are compared with.</summary>
    private IEnumerable<string> References(ModelColumn column)
    {
        HashSet<string> keys = [.. shown.Select(TermNames.Key)];
        string[] references =
        [
            .. (
                from regressor in column.Fit.Model.Terms.Regressors
                where keys.Contains(TermNames.Key(regressor.Name)) && column.Find(regressor.Name) is not null
                from dummy in regressor.Dummies
                from level in dummy.References
                select labels.Of($"{dummy.Factor.Text}[{level}]")
            ).Distinct(),
        ];
        return references.Length == 0 ? [] : [$"Reference: {Format.And(references)}."];
    }

    private IEnumerable<string> Instruments(ModelColumn column)
    {
        const int MostListed = 4;
        IReadOnlyList<string> instruments = column.Fit.InstrumentNames;
        string listed =
            instruments.Count > MostListed ? $"{Format.Count(instruments.Count)} instruments" : Format.And(instruments.Select(labels.Of));
        return instruments.Count == 0 ? [] : [$"Instrumented: {Format.And(column.Fit.EndogenousNames.Select(labels.Of))}, with {listed}."];
    }

    private IEnumerable<string> ForColumns(Func<ModelColumn, IEnumerable<string>> sentences) =>
        Grouped(sentences)
            .Select(group => group.Columns.Length == design.Columns.Length ? group.Text : $"{Columns(group.Columns)}: {group.Text}");

    private (string Text, int[] Columns)[] Grouped(Func<ModelColumn, IEnumerable<string>> texts) =>
        [
            .. design
                .Columns.SelectMany((column, at) => texts(column).Distinct().Select(text => (text, at)))
                .GroupBy(pair => pair.text, pair => pair.at)
                .Select(group => (group.Key, group.ToArray())),
        ];

    private static string Columns(int[] columns) =>
        columns.Length > 2 && columns[^1] - columns[0] == columns.Length - 1
            ? $"{TableDesign.Number(columns[0])}–{TableDesign.Number(columns[^1])}"
            : Format.And(columns.Select(TableDesign.Number));

    private sealed record OwnEstimate(TestResult Test, string Label, string Value);
}
