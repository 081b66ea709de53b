using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Commands;
using ClusterInference.Cli.Output;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.IO;
using ClusterInference.Reports;

namespace ClusterInference.Cli;

/// <summary>One run of a command. Creating it checks every flag and output path, so that no mistake surfaces after the long work.</summary>
internal sealed class Job
{
    private readonly string path;
    private readonly string[] formulas,
        conditions;
    private readonly (string Name, string Expression)[] newColumns;
    private readonly DataFileOptions fileOptions;
    private readonly (string Unit, string Time)? panel;
    private readonly (string Time, TimeStep Step)? period;
    private readonly RegressionOptions regressionOptions;
    private readonly ReportFormat format;
    private readonly Func<Context, IPrintable> analyse;
    private readonly OutputFile? tableFile,
        pageFile;

    public Job(Given given, Verb verb)
    {
        (path, formulas) = (
            given.File,
            given.Has(CommonFlags.Formula) ? given.All(CommonFlags.Formula) : throw given.Missing(CommonFlags.Formula)
        );
        (conditions, newColumns) = (given.All(CommonFlags.Where), given.Assignments(CommonFlags.Column));
        fileOptions = FileFlags.Data.Read(given);
        regressionOptions = new RegressionOptions
        {
            Family = given.Choice(CommonFlags.Family) ?? default,
            Weights = given.Text(CommonFlags.Weights),
            DropSingletons = given.Switch(CommonFlags.DropSingletons),
            MaxThreads = given.Whole(CommonFlags.Threads),
        };
        if (given.Text(CommonFlags.Unit) is { } unit)
            panel = (unit, given.Required(CommonFlags.Time, "--unit"));
        format = given.Choice(CommonFlags.Format) ?? ReportFormat.Text;
        (string? table, string? page) = (given.Text(CommonFlags.Output), given.Text(CommonFlags.Report));

        // The seed is accepted even where nothing is random, so that one script can call every method.
        given.Whole(CommonFlags.Seed);
        analyse = verb.Plan(given);

        // The step counts as used only if something has used the time.
        if (given.Has(CommonFlags.Step) && given.WasRead(CommonFlags.Time))
            period = (given.Required(CommonFlags.Time, CommonFlags.Step.Name), CommonFlags.ReadStep(given));
        given.RefuseUnused();

        tableFile = table is null ? null : new OutputFile(table, given.InputFiles);
        pageFile = page is null ? null : new OutputFile(page, given.InputFiles);
        if (table is not null && page is not null && OutputFile.AreSame(table, page))
            throw new InvalidInputException($"--output and --report both name '{page}'. Give each its own file.");
    }

    public void Run(TextWriter output, TextWriter? terminal, CancellationToken cancellationToken)
    {
        string table;
        string? page;
        using (var bar = new ProgressBar(terminal))
        {
            // The work runs apart and writes no file, so Ctrl-C need not wait for it to notice.
            (table, page) = Task.Run(() => Compute(bar, cancellationToken), cancellationToken)
                .WaitAsync(cancellationToken)
                .GetAwaiter()
                .GetResult();
        }

        cancellationToken.ThrowIfCancellationRequested();
        using (tableFile)
        using (pageFile)
        {
            tableFile?.Stage(table);
            pageFile?.Stage(page!);
            tableFile?.Commit();
            pageFile?.Commit();
        }

        if (tableFile is null)
            output.Write(table);
    }

    private (string Table, string? Page) Compute(ProgressBar bar, CancellationToken cancellationToken)
    {
        bar.Announce("Reading the data");
        Dataset data = DataFile.Read(path, fileOptions, cancellationToken);
        if (panel is var (unit, time))
            data = data.WithPanel(unit, time);
        if (period is var (column, step))
            data = data.WithTimeStep(column, step);
        data = newColumns.Aggregate(data, (table, added) => table.With(added.Name, added.Expression));
        data = conditions.Aggregate(data, (table, condition) => table.Where(condition));
        bar.Announce("Fitting the regression");
        RegressionFit[] fits = Array.ConvertAll(formulas, formula => Regression.Fit(data, formula, regressionOptions, cancellationToken));
        bar.Announce("Testing");
        var context = new Context(fits, bar, cancellationToken);
        IPrintable results = analyse(context);
        string Page() => (results is Report report ? context.ExtendPage(report) : results).Render(ReportFormat.Html, Messages.WithFlags);
        return (results.Render(format, Messages.WithFlags), pageFile is null ? null : Page());
    }
}
