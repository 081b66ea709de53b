using ClusterInference.Cli.Arguments;
using ClusterInference.Cli.Commands;
using ClusterInference.Cli.Output;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.IO;
using ClusterInference.Reports;

namespace ClusterInference.Cli;

/// <summary>One run of a command. Creating it checks every flag and output path, so that no mistake surfaces after the long work.</summary>
internal sealed class Job
{
    private readonly string path;
    private readonly string[] formulas;
    private readonly Preparation preparation;
    private readonly DataFileOptions fileOptions;
    private readonly RegressionOptions regressionOptions;
    private readonly ReportFormat format;
    private readonly Messages messages;
    private readonly Func<Context, IPrintable> analyse;
    private readonly WholeFile? tableFile,
        pageFile,
        dataFile;

    public Job(Given given, Verb verb)
    {
        (path, formulas) = (
            given.File,
            given.Has(CommonFlags.Formula) ? given.All(CommonFlags.Formula) : throw given.Missing(CommonFlags.Formula)
        );
        preparation = new Preparation(given.Assignments(CommonFlags.Column), given.All(CommonFlags.Where));
        fileOptions = FileFlags.Data.Read(given) with
        {
            Needs = given.Has(Learn.SaveClusters) ? null : new NamedColumns(given.Values).Includes,
            MaxThreads = given.Whole(CommonFlags.Threads),
        };
        regressionOptions = new RegressionOptions
        {
            Family = given.Choice(CommonFlags.Family) ?? default,
            Weights = given.Text(CommonFlags.Weights),
            DropSingletons = given.Switch(CommonFlags.DropSingletons),
            MaxThreads = given.Whole(CommonFlags.Threads),
        };
        if (given.Text(CommonFlags.Unit) is { } unit)
            preparation = preparation with { Panel = (unit, given.Required(CommonFlags.Time, "--unit")) };
        messages = new Messages(verb);
        format = given.Choice(CommonFlags.Format) ?? ReportFormat.Text;
        (Flag Flag, string? Path)[] outputs =
        [
            .. new[] { CommonFlags.Output, CommonFlags.Report, Learn.SaveClusters }.Select(flag => (flag, given.Text(flag))),
        ];

        // The seed is accepted even where nothing is random, so that one script can call every method.
        given.Whole(CommonFlags.Seed);
        analyse = verb.Plan(given);

        // The step counts as used only if something has used the time.
        if (given.Has(CommonFlags.Step) && given.WasRead(CommonFlags.Time))
            preparation = preparation with
            {
                Period = (given.Required(CommonFlags.Time, CommonFlags.Step.Name), CommonFlags.ReadStep(given)),
            };
        given.RefuseUnused();

        WholeFile?[] files = Array.ConvertAll(outputs, output =>
            output.Path is null ? null : OutputPaths.Claim(output.Path, given.InputFiles)
        );
        (tableFile, pageFile, dataFile) = (files[0], files[1], files[2]);
        RefuseSharedFiles(outputs);
    }

    /// <param name="input">Standard input, or null if it is a terminal.</param>
    /// <param name="output">Where the results go without an output file.</param>
    /// <param name="terminal">Where progress is shown, or null.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public void Run(Stream? input, TextWriter output, TextWriter? terminal, CancellationToken cancellationToken)
    {
        Products products;
        using (var bar = new ProgressBar(terminal))
        {
            // The work runs apart and writes no file, so Ctrl-C need not wait for it to notice.
            products = Task.Run(() => Compute(input, bar, cancellationToken), cancellationToken)
                .WaitAsync(cancellationToken)
                .GetAwaiter()
                .GetResult();
        }

        using (tableFile)
        using (pageFile)
        using (dataFile)
        {
            tableFile?.Stage(writer => writer.Write(products.Table));
            pageFile?.Stage(writer => writer.Write(products.Page));
            dataFile?.Stage(products.Data!.WriteCsv);
            cancellationToken.ThrowIfCancellationRequested();
            tableFile?.Commit();
            pageFile?.Commit();
            dataFile?.Commit();
        }

        if (tableFile is null)
            output.Write(products.Table);
    }

    private static void RefuseSharedFiles((Flag Flag, string? Path)[] outputs)
    {
        foreach ((int at, (Flag first, string? path)) in outputs.Index())
        {
            foreach ((Flag second, string? other) in outputs[(at + 1)..])
            {
                if (path is not null && other is not null && OutputPaths.AreSame(path, other))
                    throw new InvalidInputException($"{first.Name} and {second.Name} both name '{other}'. Give each its own file.");
            }
        }
    }

    private Dataset Read(Stream? input, CancellationToken cancellationToken) =>
        path != Given.StandardInput ? DataFile.Read(path, fileOptions, cancellationToken)
        : input is not null ? DataFile.ReadStream(input, fileOptions, cancellationToken)
        : throw new InvalidInputException(
            "The data file is -, which stands for standard input, but nothing is piped in. Pipe in a file, or give its path."
        );

    private Products Compute(Stream? input, ProgressBar bar, CancellationToken cancellationToken)
    {
        bar.Announce("Reading the data");
        Dataset data = preparation.Apply(Read(input, cancellationToken));
        bar.Announce("Fitting the regression");
        RegressionFit[] fits = Array.ConvertAll(formulas, formula => Regression.Fit(data, formula, regressionOptions, cancellationToken));
        bar.Announce("Testing");
        var context = new Context(fits, bar, cancellationToken);
        IPrintable results = analyse(context);
        string Page() => (results is Report report ? context.ExtendPage(report) : results).Render(ReportFormat.Html, messages.Spell);
        return new Products(results.Render(format, messages.Spell), pageFile is null ? null : Page(), context.DataToSave);
    }

    private sealed record Products(string Table, string? Page, Dataset? Data);
}
