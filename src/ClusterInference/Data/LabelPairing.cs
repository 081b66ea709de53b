using System.Globalization;
using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.Data;

/// <summary>
/// Decides how two columns of labelled codes meet. Stata's <c>encode</c> numbers the labels that each file happens to hold, so the same
/// code may mean two things, and only the labels can be trusted.
/// </summary>
internal sealed class LabelPairing
{
    private readonly Column first,
        second;
    private readonly ILookup<string, double> firstCodes,
        secondCodes;

    public LabelPairing(Column first, Column second)
    {
        (this.first, this.second) = (first, second);
        (Dictionary<double, string> ours, Dictionary<double, string> theirs) = (LabelsInUse(first), LabelsInUse(second));
        firstCodes = ours.ToLookup(pair => pair.Value, pair => pair.Key, StringComparer.Ordinal);
        secondCodes = theirs.ToLookup(pair => pair.Value, pair => pair.Key, StringComparer.Ordinal);
        IEnumerable<FormattableString> renumbered =from codes in firstCodes
            let others = secondCodes[codes.Key]
            where others.Any() && !others.Intersect(codes).Any()
            select (FormattableString)$"'{Guard.Shorten(codes.Key)}' is {codes.First()} in one and {others.First()} in the other",
            relabelled =from pair in ours
            let other = theirs.GetValueOrDefault(pair.Key, pair.Value)
            where other != pair.Value
            select (FormattableString)$"{pair.Key} is '{Guard.Shorten(pair.Value)}' in one and '{Guard.Shorten(other)}' in the other";
        Conflict = renumbered.Concat(relabelled).FirstOrDefault()?.ToString(CultureInfo.InvariantCulture);

        // With no label in common, as with AL and Alabama, the labels cannot do better than the codes.
        GoesByLabel = Conflict is not null && firstCodes.Any(codes => secondCodes.Contains(codes.Key));
    }

    /// <summary>One place where the two disagree, in words; null if codes and labels tell the same.</summary>
    public string? Conflict { get; }

    /// <summary>Whether to match <see cref="Keys"/> in place of the codes.</summary>
    public bool GoesByLabel { get; }

    /// <summary>A doubt about joining the codes of a labelled column with plain numbers, when its labels are other numbers.</summary>
    public static InferenceWarning[] NumbersAsLabels(Column labelled)
    {
        Dictionary<double, string> labels = LabelsInUse(labelled);
        static double Number(string label) =>
            double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        if (labels.Values.Any(label => double.IsNaN(Number(label))))
            return [];
        return
        [
            .. labels
                .Where(pair => pair.Key != Number(pair.Value))
                .Take(1)
                .Select(pair =>
                    InferenceWarning.Of(
                        WarningKind.MisreadTerm,
                        $"The join used the codes of '{Guard.Shorten(labelled.Name)}', whose labels are other numbers: the code {pair.Key} is labelled '{Guard.Shorten(pair.Value)}'. If the labels are meant, store them as the values, as with Stata's decode and destring."
                    )
                ),
        ];
    }

    /// <summary>
    /// What identifies each row: its label, or its code if it has none. A label that both columns give to the same several codes, as
    /// two counties may share a name, needs both. A missing value has no label and the code NaN.
    /// </summary>
    public ((string? Label, double Code)[] First, (string? Label, double Code)[] Second) Keys()
    {
        HashSet<string> needCodes =
        [
            .. firstCodes.Where(codes => codes.ToHashSet().SetEquals(secondCodes[codes.Key])).Select(codes => codes.Key),
        ];
        (string?, double) Key(string? label, double code) => (label, label is null || needCodes.Contains(label) ? code : 0);
        (string?, double)[] Of(Column column) => [.. column.AsNumbers().Select((code, row) => Key(column.LabelAt(row), code))];
        return (Of(first), Of(second));
    }

    private static Dictionary<double, string> LabelsInUse(Column column)
    {
        var labels = new Dictionary<double, string>();
        double[] codes = column.AsNumbers();
        for (int row = 0; row < codes.Length; row++)
        {
            if (column.LabelAt(row) is { } label)
                labels.TryAdd(codes[row], label);
        }

        return labels;
    }
}
