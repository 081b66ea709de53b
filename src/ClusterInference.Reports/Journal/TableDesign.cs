using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>Everything that the caller has said about a journal table.</summary>
internal sealed record TableDesign(string? Title, string? Label)
{
    public ModelColumn[] Columns { get; init; } = [];

    public string[] Kept { get; init; } = [];

    public string[] Dropped { get; init; } = [];

    public string[] First { get; init; } = [];

    public (string Name, string Label)[] Labels { get; init; } = [];

    public int? Decimals { get; init; }

    /// <summary>From the largest down.</summary>
    public double[] StarLevels { get; init; } = [];

    public TableRow[] Statistics { get; init; } =
    [
        TableRow.Effects,
        TableRow.Estimator,
        TableRow.Observations,
        TableRow.Clusters,
        TableRow.RSquared,
        TableRow.WithinRSquared,
        TableRow.LogLikelihood,
        TableRow.FirstStageF,
    ];

    public (string Label, object?[] Cells)[] OwnRows { get; init; } = [];

    public string[] Notes { get; init; } = [];

    public bool HidesOwnNotes { get; init; }

    public WarningKind[] Hidden { get; init; } = [];

    /// <summary>Every estimate of any column, once: the coefficients, then the constant, then functions of them.</summary>
    public string[] Estimates =>
        [
            .. Columns
                .SelectMany(column => column.Names)
                .DistinctBy(TermNames.Key)
                .OrderBy(name =>
                    IsDerived(name) ? 2
                    : name == Terms.Intercept ? 1
                    : 0
                ),
        ];

    public static string Number(int column) => $"({Format.Count(column + 1)})";

    /// <summary>The estimates that are shown, in order.</summary>
    public string[] ShownEstimates()
    {
        string[] all = Estimates;
        IEnumerable<string> kept = Kept.Length == 0 ? all : Matching(Kept).Union(all.Where(IsDerived));
        string[] shown = [.. kept.Except(Matching(Dropped))];
        return shown.Length > 0
            ? [.. Matching(First).Intersect(shown).Union(shown)]
            : throw Guard.Invalid($"Keep and Drop leave no coefficient to show. Keep at least one of {Guard.List(all)}.");
    }

    /// <summary>A pattern that matches nothing is a slip, which would otherwise change a table unseen.</summary>
    public IEnumerable<string> Matching(params string[] patterns)
    {
        string[] all = Estimates;
        return patterns.SelectMany(pattern =>
            TermNames.Matching(all, pattern) is { Length: > 0 } found
                ? found
                : throw Guard.Invalid(
                    $"'{Guard.Shorten(pattern)}' matches no coefficient of the table. Use one of {Guard.List(all, 30)}, or * for any part of a name."
                )
        );
    }

    /// <summary>The results behind the table, each labelled with its column.</summary>
    public Report AsReport()
    {
        var report = new Report(Title);
        foreach ((int at, ModelColumn column) in Columns.Index())
        {
            string label = $"{Number(at)} {column.Heading}".TrimEnd();
            foreach (Description source in column.Lines.SelectMany(line => line.Sources))
                report = report.With(source, label, column.Fit);
        }

        return Notes.Aggregate(report, (all, note) => all.AddNote(note));
    }

    private bool IsDerived(string name) => Columns.Any(column => column.Derived.Any(own => own.Label == name));
}
