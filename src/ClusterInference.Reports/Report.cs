using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.InternalInstruments;
using ClusterInference.Reports.Content;
using ClusterInference.Reports.Writers;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Variance;

namespace ClusterInference.Reports;

/// <summary>
/// An immutable list of results that prints as tables, always with their sample, hypotheses and warnings. Tests share one
/// table, and several coefficient tables stand side by side in another.
/// </summary>
[TypeFormatterSource]
public sealed class Report : IPrintable
{
    private readonly string? title;
    private readonly Entry[] entries;
    private readonly string[] notes;

    /// <summary>Creates a report with no results.</summary>
    /// <param name="title">The heading, or in LaTeX the caption; null for none.</param>
    public Report(string? title = null)
        : this(title, [], []) { }

    private Report(string? title, Entry[] entries, string[] notes) => (this.title, this.entries, this.notes) = (title, entries, notes);

#pragma warning disable RS0026 // The overloads' first parameters have unrelated types, so no call can become ambiguous.
    /// <summary>A copy that also holds any method's tests. If they come first in the report, their headline leads the JSON.</summary>
    /// <param name="result">A single test, or a result with several.</param>
    /// <param name="label">Its name among the report's results; null to number them where needed.</param>
    /// <param name="fit">The regression behind a test on a vector of estimates, so that its formula is printed. Other results hold their own.</param>
    /// <exception cref="InvalidInputException">The result is not from that fit.</exception>
    public Report Add(IInferenceResult result, string? label = null, RegressionFit? fit = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        return With(Description.Of(result), label, fit);
    }

    /// <summary>A copy that also holds a test of every coefficient.</summary>
    /// <param name="table">The tests.</param>
    /// <param name="label">The heading of its column; null to number the results where needed.</param>
    public Report Add(CoefficientTable table, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        return With(table, label);
    }

    /// <summary>A copy that also holds cluster diagnostics. Tables show the ten most influential clusters; CSV and JSON show all.</summary>
    /// <param name="diagnostics">The diagnostics.</param>
    /// <param name="label">Their name among the report's results; null to number them where needed.</param>
    public Report Add(ClusterDiagnostics diagnostics, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(diagnostics);
        return With(diagnostics, label);
    }

    /// <summary>A copy that also holds a sweep over cutoffs or lengths of feedback.</summary>
    /// <param name="sweep">The sweep.</param>
    /// <param name="label">Its name among the report's results; null to number them where needed.</param>
    public Report Add(InternalIvSweep sweep, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        return With(sweep, label);
    }

    /// <summary>A copy that also holds a joint test.</summary>
    /// <param name="test">The test.</param>
    /// <param name="fit">The regression behind it, which gives the formula and the sample.</param>
    /// <param name="label">Its name among the report's results; null to number them where needed.</param>
    public Report Add(JointTestResult test, RegressionFit fit, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(test);
        ArgumentNullException.ThrowIfNull(fit);
        return With(test, label, fit);
    }

    /// <summary>A copy that also holds a first-stage F, with the classical one below it.</summary>
    /// <param name="stage">The first stage.</param>
    /// <param name="fit">The 2SLS regression behind it, which gives the formula and the sample.</param>
    /// <param name="label">Its name among the report's results; null to number them where needed.</param>
    public Report Add(FirstStage stage, RegressionFit fit, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(stage);
        ArgumentNullException.ThrowIfNull(fit);
        return With(stage, label, fit);
    }

    /// <summary>A copy that also holds Hansen's J or Sargan's test.</summary>
    /// <param name="test">The test.</param>
    /// <param name="fit">The 2SLS regression behind it, which gives the formula and the sample.</param>
    /// <param name="label">Its name among the report's results; null to number them where needed.</param>
    public Report Add(OveridentificationResult test, RegressionFit fit, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(test);
        ArgumentNullException.ThrowIfNull(fit);
        return With(test, label, fit);
    }

    /// <summary>A copy that also holds each cluster's own estimate.</summary>
    /// <param name="estimates">The estimates.</param>
    /// <param name="fit">The regression behind them, which gives the formula and the sample.</param>
    /// <param name="label">Their name among the report's results; null to number them where needed.</param>
    /// <exception cref="InvalidInputException">The estimates are not from that fit.</exception>
    public Report Add(ClusterEstimates estimates, RegressionFit fit, string? label = null)
    {
        ArgumentNullException.ThrowIfNull(estimates);
        ArgumentNullException.ThrowIfNull(fit);
        return With(estimates, label, fit);
    }
#pragma warning restore RS0026

    /// <summary>A copy with a sentence of your own under the tables.</summary>
    /// <param name="note">Plain text, which is escaped for each format.</param>
    public Report AddNote(string note)
    {
        ArgumentNullException.ThrowIfNull(note);
        return new Report(title, entries, [.. notes, note]);
    }

    /// <summary>Writes the report. Lines end in a line feed, the last one too.</summary>
    /// <param name="format">The format.</param>
    /// <exception cref="InvalidInputException">The report holds no result.</exception>
    public string Render(ReportFormat format) => Render(format, Wording.InCode);

    /// <summary>Writes the report to a file, replacing any of that name.</summary>
    /// <param name="path">A name that ends in .tex, .md, .html, .txt, .csv or .json, which chooses the format.</param>
    public void Save(string path) => WholeFile.Save(path, Render(FileNames.FormatOf(path)));

    string IPrintable.Render(ReportFormat format, Func<Wording, string> spell) => Render(format, spell);

    /// <summary>The report as part of a page; null if it is empty.</summary>
    internal string? Fragment(bool withFigures)
    {
        var outline = new Outline(title, entries, notes);
        return entries.Length == 0 ? null : HtmlWriter.Fragment(outline.Document(Wording.InCode), withFigures ? outline.Figures() : []);
    }

    private string Render(ReportFormat format, Func<Wording, string> spell)
    {
        Guard.Defined(format, nameof(format));
        if (entries.Length == 0)
            throw Guard.Invalid($"The report holds no result. Add returns a new report, so use the value that it returns.");
        var outline = new Outline(title, entries, notes);
        return format switch
        {
            ReportFormat.Markdown => MarkdownWriter.Write(outline.Document(spell)),
            ReportFormat.Latex => LatexWriter.Write(outline.Document(spell)),
            ReportFormat.Csv => CsvWriter.Write(outline.Rows(), spell),
            ReportFormat.Json => JsonWriter.Write(outline.Tree(), spell),
            ReportFormat.Html => HtmlWriter.Write(outline.Document(spell), outline.Figures(), outline.Settings()),
            _ => PlainWriter.Write(outline.Document(spell)),
        };
    }

    /// <summary>The report as plain text.</summary>
    public override string ToString() => entries.Length == 0 ? "An empty report" : Render(ReportFormat.Text).TrimEnd('\n');

    /// <summary>A copy that also holds any result.</summary>
    internal Report With(IDescribed result, string? label = null, RegressionFit? fit = null) => With(result.Describe(), label, fit);

    /// <param name="result">What a result says of itself.</param>
    /// <param name="label">Its name in the report, or null.</param>
    /// <param name="fit">The regression that the caller says it is from, or null.</param>
    internal Report With(Description result, string? label, RegressionFit? fit = null)
    {
        if (fit is not null && result.Sample is var (rows, _) && rows != fit.Observations)
            throw Guard.Invalid(
                $"The result uses {rows:N0} rows and the fit {fit.Observations:N0}, so it is not from that fit. Give the fit that produced it."
            );
        if (fit is not null && result.Fit is { } own && !fit.IsSameAs(own))
            throw Guard.Invalid($"The result holds its own fit, which is not the one given. Leave the fit out.");
        result.Fit = fit ?? result.Fit;
        return new(title, [.. entries, new Entry(result, label)], notes);
    }
}
