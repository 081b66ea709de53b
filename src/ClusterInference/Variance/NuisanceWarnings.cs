using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;

namespace ClusterInference.Variance;

/// <summary>
/// Chooses what to print of a coefficient table's warnings. One about a nuisance coefficient, which is the intercept or one of a
/// category's several dummies, stays on that coefficient's test, and all such are summed up in one sentence.
/// </summary>
internal static class NuisanceWarnings
{
    // More regressors than this with warnings of their own are dummies made by hand.
    private const int MostSpelledOut = 3;

    public static ScopedWarning[] Condensed(CoefficientTable table)
    {
        NamedVector[] columns = table.Fit.Model.Terms.Regressors;
        Dictionary<Lineage, int> widths = columns.CountBy(column => column.Lineage).ToDictionary();
        // A row that is about part of the map, or that was not tested at all, would mislead without its own warning.
        bool IsPartial(int j) =>
            table.Tests[j].Warnings.Any(warning => warning.Kind is WarningKind.ClustersLeftOut or WarningKind.CannotReject);
        bool IsNuisance(int j) => (columns[j].Name == Terms.Intercept || widths[columns[j].Lineage] > 1) && !IsPartial(j);

        // These kinds have one wording for all the coefficients that they concern, so they are printed once as they are.
        bool IsShared(InferenceWarning warning) =>
            warning.Kind == WarningKind.NotIdentified
            || (warning.Kind == WarningKind.MayOverReject && !table.IsCalibrated)
            || table.Tests.All(test => test.Warnings.Contains(warning));
        InferenceWarning[] common = [.. table.Warnings.Where(IsShared)];
        IEnumerable<ScopedWarning> shared = common.Select(warning => new ScopedWarning(warning));
        IEnumerable<InferenceWarning> Own(int j) => table.Tests[j].Warnings.Except(common);
        // A calibrated test's warnings are of many kinds, and not all name their coefficient.
        IEnumerable<ScopedWarning> Named(int j) =>
            Own(j).Select(warning => new ScopedWarning(warning, table.IsCalibrated ? "For " + Guard.List([columns[j].Name]) : null));
        int[] affected = [.. Enumerable.Range(0, columns.Length).Where(j => Own(j).Any())],
            spelledOut = [.. affected.Where(j => !IsNuisance(j)).Take(table.IsCalibrated ? columns.Length : MostSpelledOut)],
            summed = [.. affected.Except(spelledOut)];

        if (summed.Length == 0)
            return [.. shared, .. spelledOut.SelectMany(Named).Distinct()];

        // Under one covariance, every warning that belongs to one coefficient says in its own way that too little of the data informs it.
        string example = Guard.List([columns[summed[^1]].Name]);
        (string ofOne, string ofSeveral) = table.IsCalibrated
            ? ("has warnings of its own", "have warnings of their own")
            : ("rests on few clusters or rows", "rest on few clusters or rows");
        string finding =
            summed.Length == 1 ? $"{example} {ofOne}" : $"{Format.Count(summed.Length)} coefficients, such as {example}, {ofSeveral}";
        var summary = new InferenceWarning(Own(summed[^1]).First().Kind, finding + "; see each test.");

        return [.. shared, .. spelledOut.SelectMany(Named).Distinct(), new ScopedWarning(summary)];
    }
}
