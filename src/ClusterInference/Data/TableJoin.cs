using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>Adds to each row of a table the columns of the one row of another table that has the same keys.</summary>
internal sealed class TableJoin
{
    private readonly Dataset other;
    private readonly string[] keys;
    private readonly Column[] added;

    public TableJoin(Dataset table, Dataset other, string[] keys)
    {
        if (keys.Length == 0)
            throw Guard.Invalid($"A join has no key. Name the columns that both tables share, such as \"state\", \"year\".");
        (this.other, this.keys) = (other, keys);
        added = [.. other.Columns.Except(keys.Select(key => other[key]))];
        if (added.Select(column => column.Name).Intersect(table.ColumnNames).ToArray() is { Length: > 0 } shared)
            throw Guard.Invalid(
                $"Both tables have {Guard.List(shared)}, and the join would hold each twice. Make it a key, leave it out with SelectColumns, or Rename it."
            );
    }

    public Dataset Onto(Dataset table)
    {
        List<InferenceWarning> notes = [];
        int[] partners = Partners(table, notes),
            unmatched = Array.FindAll(Vectors.Indices(table.RowCount), row => partners[row] < 0);
        if (unmatched.Length == table.RowCount && table.RowCount > 0)
            throw Guard.Invalid(
                $"The join matches none of the {table.RowCount:N0} rows: the first has {Key(table, 0)}{(other.RowCount > 0 ? $", and the other table's first has {Key(other, 0)}" : "")}. Write the keys alike in both tables."
            );
        int unused = other.RowCount - partners.Where(partner => partner >= 0).Distinct().Count();
        InferenceWarning[] warnings =
            unmatched.Length == 0
                ? []
                :
                [
                    InferenceWarning.Of(
                        WarningKind.UnmatchedRows,
                        $"The join found no match for {unmatched.Length:N0} of {table.RowCount:N0} rows, such as row {table.RowNumber(unmatched[0])} with {Key(table, unmatched[0])}, so the added columns are missing there. {unused:N0} of the other table's {other.RowCount:N0} rows were not used."
                    ),
                ];
        return new Dataset(table, [.. table.Columns, .. added.Select(column => column.TakeOrMissing(partners))])
        {
            Unfiltered = table.Unfiltered?.Changed(Onto),
            Warnings = [.. table.Warnings.Union(other.Warnings), .. notes, .. warnings],
            UnmatchedRows = unmatched.Length,
        };
    }

    /// <summary>Numbers the distinct pairs of an earlier id and a value. A missing value gives −1, which matches nothing.</summary>
    private static void Refine<T>(int[] ids, T[] values, Func<T, bool> isMissing)
    {
        var seen = new Dictionary<(int, T), int>();
        for (int at = 0; at < ids.Length; at++)
        {
            if (ids[at] < 0 || isMissing(values[at]))
                ids[at] = -1;
            else
                ids[at] = seen.TryAdd((ids[at], values[at]), seen.Count) ? seen.Count - 1 : seen[(ids[at], values[at])];
        }
    }

    /// <summary>Refines the ids by one key, on what its values mean in each table.</summary>
    private static void Refine(int[] ids, Column theirs, Column ours, List<InferenceWarning> notes)
    {
        if ((theirs.Kind == ColumnKind.Date) != (ours.Kind == ColumnKind.Date))
            throw Guard.Invalid($"The key '{ours.Name}' holds dates in only one of the tables. Write it alike in both.");

        // A code with leading zeros is text in one file and may be a number in the other, so those meet as numbers.
        static bool AsText(Column column, Column partner) =>
            column.Kind == ColumnKind.Text || (column.HasLabels && partner.Kind == ColumnKind.Text);
        if (AsText(theirs, ours) && AsText(ours, theirs))
        {
            Refine(ids, [.. theirs.ToText(), .. ours.ToText()], text => text is null);
            return;
        }

        LabelPairing? labels = theirs.HasLabels && ours.HasLabels ? new LabelPairing(ours, theirs) : null;
        notes.AddRange(LabelNotes(theirs, ours, labels));
        if (labels is { GoesByLabel: true })
        {
            var keys = labels.Keys();
            Refine<(string? Label, double Code)>(ids, [.. keys.Second, .. keys.First], key => double.IsNaN(key.Code));
            return;
        }

        Precision precision = Precisions.Coarser(theirs.Precision, ours.Precision);
        Refine<double>(ids, [.. theirs.AsCompared().Concat(ours.AsCompared()).Select(value => precision.Round(value))], double.IsNaN);
    }

    private static InferenceWarning[] LabelNotes(Column theirs, Column ours, LabelPairing? labels) =>
        labels switch
        {
            { GoesByLabel: true } =>
            [
                InferenceWarning.Of(
                    WarningKind.JoinedByLabel,
                    $"The join matched '{ours.Name}' by its labels, because the codes differ between the two tables: {labels.Conflict}."
                ),
            ],
            { Conflict: not null } =>
            [
                InferenceWarning.Of(
                    WarningKind.MisreadTerm,
                    $"The join matched '{ours.Name}' by its codes, because the two tables have no label in common: {labels.Conflict}. Check that the codes mean the same in both, or else write the labels alike."
                ),
            ],
            null when theirs.HasLabels || ours.HasLabels => LabelPairing.NumbersAsLabels(ours.HasLabels ? ours : theirs),
            _ => [],
        };

    /// <summary>Each row's row in the other table, or −1.</summary>
    private int[] Partners(Dataset table, List<InferenceWarning> notes)
    {
        // The other table's rows come first, so that their ids are below their number.
        var ids = new int[other.RowCount + table.RowCount];
        foreach (string key in keys)
            Refine(ids, other[key], table[key], notes);

        var rowOfId = new Dictionary<int, int>();
        for (int row = 0; row < other.RowCount; row++)
        {
            if (ids[row] >= 0 && !rowOfId.TryAdd(ids[row], row))
                throw Guard.Invalid(
                    $"Rows {other.RowNumber(rowOfId[ids[row]])} and {other.RowNumber(row)} of the table to join both have {Key(other, row)}, so a match would be ambiguous. Add a key that tells them apart, or filter that table first."
                );
        }

        return Array.ConvertAll(ids[other.RowCount..], id => rowOfId.GetValueOrDefault(id, -1));
    }

    private string Key(Dataset table, int row) =>
        Format.And(
            keys.Select(key => $"{table[key].Name} {(table[key].TextAt(row) is { } text ? $"'{Guard.Shorten(text)}'" : "missing")}")
        );
}
