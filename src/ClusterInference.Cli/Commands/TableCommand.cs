using ClusterInference.Cli.Arguments;
using ClusterInference.Estimation;
using ClusterInference.Reports;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Variance;

namespace ClusterInference.Cli.Commands;

/// <summary>The <c>table</c> command.</summary>
internal static class TableCommand
{
    private static readonly Flag Title = new("--title", "TEXT", "The heading, or in LaTeX the caption.");
    private static readonly Flag Keep = Patterns(
        "--keep",
        "Show only these coefficients, in this order: names, or patterns such as C(k), lag(y, 1:4) and x*."
    );
    private static readonly Flag Drop = Patterns("--drop", "Hide these coefficients.");
    private static readonly Flag Order = Patterns("--order", "Put these coefficients first.");
    private static readonly Flag Rename = new(
        "--rename",
        "NAME=LABEL",
        "Print a coefficient or variable under a label. Repeat it for several."
    )
    {
        Repeats = true,
    };
    private static readonly Flag Digits = new(
        "--digits",
        "N",
        "The decimals of the estimates. Default: 3, or what the standard errors need."
    );
    private static readonly Flag Stars = new("--stars", null, "Mark p-values of at most 0.1, 0.05 and 0.01.");
    private static readonly Flag Note = new("--note", "TEXT", "A sentence of your own below the table. Repeat it for several.")
    {
        Repeats = true,
    };
    private static readonly Flag Learned = new(
        "--learned",
        "NAME",
        "Put the learned-cluster set under this coefficient in every column. Needs the locations."
    );
    private static readonly Flag Efficient = new("--efficient", null, "For --learned: use the Efficient recipe.");

    public static Verb Verb { get; } =
        new(
            "table",
            "Set several regressions side by side in a table for a paper. Repeat --formula for each.",
            [.. ErrorFlags.All, Title, Keep, Drop, Order, Rename, Digits, Stars, Note, Learned, Efficient],
            [
                Verb.Counties
                    + " --formula \"turnout ~ college + income | state\" --cluster state --stars --rename \"college=College share\" --format latex",
            ],
            Plan
        )
        {
            TakesSeveralFormulas = true,
        };

    private static Flag Patterns(string name, string description) => new(name, "A,B", description) { IsList = true, HoldsTerms = true };

    private static Func<Context, IPrintable> Plan(Given given)
    {
        JournalTable layout = Layout(given);
        TestOptions options = CommonFlags.Apply(given, new TestOptions());
        var choice = new ErrorFlags(given, "table");
        string? learned = given.Text(Learned),
            time = learned is null ? null : given.Text(CommonFlags.Time);
        Func<CancellationToken, Locations>? places = learned is null ? null : PlaceFlags.Read(given);
        LearnedClustersOptions recipe = CommonFlags.Apply(
            given,
            learned is not null && given.Switch(Efficient) ? LearnedClustersOptions.Efficient : new LearnedClustersOptions()
        );
        return context =>
        {
            (JournalTable table, StandardErrors errors, Locations? locations) = (
                layout,
                choice.Create(context.Token),
                places?.Invoke(context.Token)
            );
            locations = time is null ? locations : locations!.WithTime(time);
            foreach (RegressionFit fit in context.Fits)
            {
                table = table.Add(fit.Table(errors, options, context.Token));

                // A model without the coefficient is passed over, unless none has it.
                if (learned is not null && (fit.Has(learned) || !context.Fits.Any(other => other.Has(learned))))
                    table = table.Below(fit.LearnedClusters(learned, locations!, recipe, context.Progress, context.Token));
            }

            return table;
        };
    }

    private static JournalTable Layout(Given given)
    {
        JournalTable table = new JournalTable(given.Text(Title)).Keep(given.List(Keep)).Drop(given.List(Drop)).Order(given.List(Order));
        foreach ((string name, string label) in given.Assignments(Rename))
            table = table.Rename(name, label);
        table = given.All(Note).Aggregate(table, (all, note) => all.AddNote(note));
        table = given.Whole(Digits) is { } decimals ? table.Digits(decimals) : table;
        return given.Switch(Stars) ? table.Stars() : table;
    }
}
