using ClusterInference.Guards;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Reports.Journal;

/// <summary>A journal table laid out for any writer. Nothing in it is escaped yet.</summary>
/// <param name="Title">The heading, or null.</param>
/// <param name="Label">The LaTeX label, or null.</param>
/// <param name="Spans">Rows of headings above the columns' numbers, each of which may span several columns.</param>
/// <param name="Estimates">For each estimate, its row and the rows under it.</param>
/// <param name="Foot">The rows at the foot.</param>
/// <param name="Notes">One paragraph, which may be empty.</param>
/// <param name="Warnings">A paragraph each.</param>
internal sealed record Sheet(
    string? Title,
    string? Label,
    Sheet.Span[][] Spans,
    SheetRow[][] Estimates,
    SheetRow[] Foot,
    string Notes,
    string[] Warnings
)
{
    public int Width => Estimates[0][0].Cells.Length;

    public SheetRow Numbers => new("", [.. Enumerable.Range(0, Width).Select(column => (Cell)TableDesign.Number(column))]);

    /// <summary>The paragraphs below the table, each with the word that leads it.</summary>
    public IEnumerable<(string Lead, string Text)> Below =>
        Warnings.Select(warning => ("Warning:", warning)).Prepend(("Notes:", Notes)).Where(paragraph => paragraph.Item2.Length > 0);

    public static Sheet Of(TableDesign design, Func<Wording, string> spell)
    {
        var labels = new Labels(design);
        string[] shown = design.ShownEstimates();
        var body = new EstimateRows(design, shown);
        var foot = new FootRows(design, labels, shown);
        var notes = new TableNotes(design, labels, shown);

        List<Span[]> spans = [Runs(design.Columns.Select(column => labels.Of(column.Fit.Model.Terms.Outcome.Name)))];
        if (design.Columns.Any(column => column.Heading is not null))
            spans.Add(Runs(design.Columns.Select(column => column.Heading ?? "")));
        SheetRow[] footRows = foot.Rows();
        string[] sentences = design.HidesOwnNotes
            ? design.Notes
            : [.. design.Notes, .. notes.Sentences(body.Slots), .. foot.Notes.Select(spell)];
        return new Sheet(
            design.Title,
            design.Label,
            [.. spans],
            [.. shown.Select(name => body.Of(name, labels.Of(name)))],
            footRows,
            string.Join(' ', sentences),
            [.. notes.Warnings(spell)]
        );
    }

    /// <summary>Neighbours with the same heading share it.</summary>
    private static Span[] Runs(IEnumerable<string> headings)
    {
        var runs = new List<Span>();
        foreach ((int column, string heading) in headings.Index())
        {
            if (runs is [.., var last] && last.Text == heading)
                runs[^1] = last with { Count = last.Count + 1 };
            else
                runs.Add(new Span(heading, column, 1));
        }

        return [.. runs];
    }

    /// <summary>A heading over some columns, counted from 0.</summary>
    internal sealed record Span(string Text, int First, int Count);
}
