using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Estimation;

/// <summary>Some lost columns, with the coefficients that they leave unidentified. Two tangles share no term but the intercept.</summary>
/// <param name="Lost">The lost columns.</param>
/// <param name="Affected">The indices of those coefficients, in increasing order.</param>
/// <param name="Model">The fitted model.</param>
internal sealed record Tangle(LostColumn[] Lost, int[] Affected, FittedModel Model)
{
    private const int MostListed = 3;

    /// <summary>The warning for each of the affected coefficients. It is the same for all, so that a table prints it once.</summary>
    public InferenceWarning Warning =>
        field ??= InferenceWarning.Of(
            WarningKind.NotIdentified,
            $"The data do not identify {Guard.List(Affected.Select(j => Model.Names[j]), MostListed)}. {Cause(Affected.Length == 1 ? "its value" : "their values")} {Remedy}"
        );

    private string Remedy => field ??= new IdentifyingRemedy(this).Sentence();

    public static Tangle[] Find(FittedModel model, LostColumn[] lost)
    {
        if (lost.Length == 0)
            return [];
        double[][] units = [.. Enumerable.Range(0, model.Width).Select(model.Unit)];
        double[] lengths = Work.Map(model.Width, j => Vectors.Norm(model.Bread.Direction(units[j])));
        NamedVector[] regressors = model.Terms.Regressors;

        var groups = new List<(HashSet<Lineage> Terms, List<LostColumn> Lost, SortedSet<int> Affected)>();
        foreach (LostColumn column in lost)
        {
            // A column that the effects explain alone, or that is all zeros, takes no other coefficient with it.
            int[] affected = [.. Enumerable.Range(0, model.Width).Where(j => column.Moves(units[j], lengths[j]))];
            if (affected.Length == 0)
                continue;
            HashSet<Lineage> terms = [column.Column.Lineage, .. affected.Select(j => regressors[j].Lineage)];
            terms.Remove(Lineage.None);
            var joined = groups.FindAll(group => group.Terms.Overlaps(terms));
            groups.RemoveAll(joined.Contains);
            groups.Add(
                (
                    [.. terms, .. joined.SelectMany(group => group.Terms)],
                    [.. joined.SelectMany(group => group.Lost), column],
                    [.. affected, .. joined.SelectMany(group => group.Affected)]
                )
            );
        }

        return [.. groups.Select(group => new Tangle([.. group.Lost], [.. group.Affected], model))];
    }

    /// <summary>The warning for a combination or a function of the affected coefficients.</summary>
    public InferenceWarning WarningFor(string combination) =>
        InferenceWarning.Of(
            WarningKind.NotIdentified,
            $"The data do not identify '{Guard.Shorten(combination)}'. {Cause("its value")} {Remedy}"
        );

    private string Cause(string values)
    {
        string names = Guard.List(Lost.Select(column => column.Name), MostListed);
        string where = Lost.Any(column => column.IsSeparated) ? "Without the perfectly predicted rows, the" : "The";
        string effects = Model.Terms.Effects.Length > 0 ? " and absorbed effects" : "";
        return $"{where} other regressors{effects} explain {names} exactly, so {values} and any test depend on which column was dropped.";
    }
}
