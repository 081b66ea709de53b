using ClusterInference.Guards;
using ClusterInference.Reports;
using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Journal;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Variance;

namespace ClusterInference;

/// <summary>
/// An immutable regression table for a paper: a column for each model, with one or more kinds of inference under each estimate, and
/// notes and warnings below. Every method returns a changed copy. Coefficients are named as in the fit, or by a pattern: a category
/// such as <c>C(k)</c>, a range such as <c>lag(y, 1:4)</c>, or text with <c>*</c> for what may vary.
/// </summary>
[TypeFormatterSource]
public sealed class JournalTable : IPrintable
{
    private const int MostDigits = 12;

    private readonly TableDesign design;

    /// <summary>Creates a table with no models.</summary>
    /// <param name="title">The heading, or in LaTeX the caption; null for none.</param>
    /// <param name="label">The LaTeX label, such as <c>tab:main</c>; null for none.</param>
    public JournalTable(string? title = null, string? label = null)
        : this(new TableDesign(title, label))
    {
        if (label is not null && !label.All(c => char.IsAsciiLetterOrDigit(c) || c is ':' or '-' or '_' or '.'))
            throw Guard.Invalid($"The label '{Guard.Shorten(label)}' could break LaTeX. Use letters, digits and : - _ . only.");
    }

    private JournalTable(TableDesign design) => this.design = design;

    private ModelColumn Last =>
        design.Columns is [.., var last]
            ? last
            : throw Guard.Invalid($"The table has no model yet. Add returns a new table, so use the value that it returns.");

#pragma warning disable RS0026 // The overloads' first parameters have unrelated types, so no call can become ambiguous.

    /// <summary>Adds a column.</summary>
    /// <param name="table">A test of every coefficient, such as <c>fit.Cr1("state")</c>.</param>
    /// <param name="heading">Words above the column's number; null for none.</param>
    /// <param name="shown">What stands under each estimate.</param>
    public JournalTable Add(CoefficientTable table, string? heading = null, Shown shown = Shown.Automatic)
    {
        ArgumentNullException.ThrowIfNull(table);
        return WithColumn(((IDescribed)table).Describe(), heading, shown);
    }

    /// <summary>Adds a column with a method's own estimates: of one coefficient, or for internal instruments of all that they estimate.</summary>
    /// <param name="result">Any method's result on a fit, such as <c>fit.WildBootstrap("x", "state")</c>.</param>
    /// <param name="heading">Words above the column's number; null for none.</param>
    /// <param name="shown">What stands under each estimate.</param>
    public JournalTable Add(IInferenceResult result, string? heading = null, Shown shown = Shown.Automatic)
    {
        ArgumentNullException.ThrowIfNull(result);
        return WithColumn(Description.Of(result), heading, shown);
    }

    /// <summary>Adds another kind of inference under every estimate of the last column, in its own kind of bracket.</summary>
    /// <param name="table">Tests on that column's fit.</param>
    /// <param name="shown">What to print of them.</param>
    public JournalTable Below(CoefficientTable table, Shown shown = Shown.Automatic)
    {
        ArgumentNullException.ThrowIfNull(table);
        return WithLast(Last.Below(InferenceLine.Of(((IDescribed)table).Describe(), shown)));
    }

    /// <summary>Adds another kind of inference under one estimate of the last column, in its own kind of bracket.</summary>
    /// <param name="result">Any method's test on that column's fit.</param>
    /// <param name="shown">What to print of it.</param>
    public JournalTable Below(IInferenceResult result, Shown shown = Shown.Automatic)
    {
        ArgumentNullException.ThrowIfNull(result);
        return WithLast(Last.Below(InferenceLine.Of(Description.Of(result), shown)));
    }

#pragma warning restore RS0026

    /// <summary>Adds to the last column a function of its coefficients, such as a long-run effect. Those with one label share a row.</summary>
    /// <param name="label">The row's label.</param>
    /// <param name="test">Its test on that column's fit, under the same standard errors.</param>
    public JournalTable AddEstimate(string label, TestResult test)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(label);
        ArgumentNullException.ThrowIfNull(test);
        return WithLast(Last.WithEstimate(label, test));
    }

    /// <summary>Shows only these coefficients, in this order.</summary>
    /// <param name="patterns">Names or patterns.</param>
    public JournalTable Keep(params string[] patterns) => With(design with { Kept = [.. design.Kept, .. Checked(patterns)] });

    /// <summary>Hides these coefficients.</summary>
    /// <param name="patterns">Names or patterns.</param>
    public JournalTable Drop(params string[] patterns) => With(design with { Dropped = [.. design.Dropped, .. Checked(patterns)] });

    /// <summary>Puts these coefficients first, in this order.</summary>
    /// <param name="patterns">Names or patterns.</param>
    public JournalTable Order(params string[] patterns) => With(design with { First = [.. design.First, .. Checked(patterns)] });

    /// <summary>Prints a coefficient under a label, or a variable wherever it appears: in products, lags, effects or as the outcome.</summary>
    /// <param name="name">The coefficient or variable.</param>
    /// <param name="label">Plain text, which is escaped for each format.</param>
    public JournalTable Rename(string name, string label)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentException.ThrowIfNullOrWhiteSpace(label);
        return With(design with { Labels = [.. design.Labels, (name, label)] });
    }

    /// <summary>Fixes the decimals of the estimates. By default there are three, and more or fewer where a standard error is tiny or large.</summary>
    /// <param name="decimals">From 0 to 12. A row whose standard error would print as zero still gets more.</param>
    public JournalTable Digits(int decimals)
    {
        Guard.InRange(decimals, 0, MostDigits, "The number of decimals");
        return With(design with { Decimals = decimals });
    }

    /// <summary>Gives an estimate a star for each level at which its column's first test rejects.</summary>
    /// <param name="levels">Up to four levels; none for 0.1, 0.05 and 0.01.</param>
    public JournalTable Stars(params double[] levels)
    {
        ArgumentNullException.ThrowIfNull(levels);
        if (levels.Length > 4 || !Array.TrueForAll(levels, level => level is > 0 and < 0.5))
            throw Guard.Invalid($"Stars take up to four levels above 0 and below 0.5. Write them as 0.05, 0.01.");
        return With(design with { StarLevels = levels.Length == 0 ? [0.1, 0.05, 0.01] : [.. levels.Distinct().OrderDescending()] });
    }

    /// <summary>Chooses the rows at the foot, in this order. The default is effects, estimator, observations, clusters, R², within R², log-likelihood and first-stage F.</summary>
    /// <param name="rows">The rows.</param>
    public JournalTable Statistics(params TableRow[] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Array.ForEach(rows, row => Guard.Defined(row, "A row"));
        return With(design with { Statistics = [.. rows.Distinct()] });
    }

    /// <summary>Adds a row of your own at the foot.</summary>
    /// <param name="label">Its label.</param>
    /// <param name="cells">For each column, text, a number, true or false for yes or no, or null for a blank.</param>
    public JournalTable AddRow(string label, params object?[] cells)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(cells);
        return With(design with { OwnRows = [.. design.OwnRows, (label, [.. cells])] });
    }

    /// <summary>Adds a sentence of your own, before the table's own notes.</summary>
    /// <param name="note">Plain text, which is escaped for each format.</param>
    public JournalTable AddNote(string note)
    {
        ArgumentNullException.ThrowIfNull(note);
        return With(design with { Notes = [.. design.Notes, note] });
    }

    /// <summary>Prints only the notes of <see cref="AddNote"/>, which should then explain the brackets and stars. Warnings still appear.</summary>
    public JournalTable HideNotes() => With(design with { HidesOwnNotes = true });

    /// <summary>Leaves out warnings that you have read and dealt with in your text. Any other kind still appears.</summary>
    /// <param name="kinds">Their kinds.</param>
    public JournalTable HideWarnings(params WarningKind[] kinds)
    {
        ArgumentNullException.ThrowIfNull(kinds);
        return With(design with { Hidden = [.. design.Hidden, .. kinds] });
    }

    /// <summary>Some coefficients of every column, side by side, with their confidence sets.</summary>
    /// <inheritdoc cref="ReportMethods.PlotCoefficients" path="/param"/>
    public Plot PlotCoefficients(string pattern, string? axisLabel = null, string? valueLabel = null)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        _ = Last;
        return new Plot(new CoefficientChart(design, pattern).Draw(axisLabel, valueLabel));
    }

    /// <summary>Writes the table. CSV and JSON hold every test behind it at full precision, as a <see cref="Report"/> does.</summary>
    /// <param name="format">The format.</param>
    /// <exception cref="InvalidInputException">The table has no model, or a name or pattern matches nothing in it.</exception>
    public string Render(ReportFormat format) => Render(format, Wording.InCode);

    /// <summary>Writes the table to a file, replacing any of that name.</summary>
    /// <param name="path">A name that ends in .tex, .md, .html, .txt, .csv or .json, which chooses the format.</param>
    public void Save(string path) => WholeFile.Save(path, Render(FileNames.FormatOf(path)));

    /// <summary>The table as plain text.</summary>
    public override string ToString() => design.Columns.Length == 0 ? "An empty table" : Render(ReportFormat.Text).TrimEnd('\n');

    string IPrintable.Render(ReportFormat format, Func<Wording, string> spell) => Render(format, spell);

    internal string? Fragment() => design.Columns.Length == 0 ? null : SheetHtml.Fragment(Sheet.Of(design, Wording.InCode));

    private static JournalTable With(TableDesign changed) => new(changed);

    private static string[] Checked(string[] patterns) =>
        patterns is null || patterns.Contains(null) ? throw new ArgumentNullException(nameof(patterns)) : patterns;

    private JournalTable WithColumn(Description result, string? heading, Shown shown) =>
        With(design with { Columns = [.. design.Columns, ModelColumn.Of(result, heading, shown)] });

    private JournalTable WithLast(ModelColumn column) => With(design with { Columns = [.. design.Columns[..^1], column] });

    private string Render(ReportFormat format, Func<Wording, string> spell)
    {
        Guard.Defined(format, nameof(format));
        _ = Last;
        return format switch
        {
            ReportFormat.Csv or ReportFormat.Json => ((IPrintable)design.AsReport()).Render(format, spell),
            ReportFormat.Latex => SheetLatex.Write(Sheet.Of(design, spell)),
            ReportFormat.Html => SheetHtml.Page(Sheet.Of(design, spell)),
            ReportFormat.Markdown => SheetMarkdown.Write(Sheet.Of(design, spell)),
            _ => SheetText.Write(Sheet.Of(design, spell)),
        };
    }
}
