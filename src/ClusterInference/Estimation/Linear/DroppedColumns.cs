using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>Finds out why columns were left out of a fit, so that no message has to guess.</summary>
internal static class DroppedColumns
{
    /// <summary>Each dropped column's cause.</summary>
    /// <param name="design">The model before any column was dropped.</param>
    /// <param name="solution">Its solution.</param>
    public static OrderedDictionary<string, string> Causes(Design design, Solution solution) =>
        new(solution.Dropped.Select(name => KeyValuePair.Create(name, Cause(design, solution, name))));

    /// <summary>A sentence for each cause, with the columns that have it.</summary>
    public static string Describe(IEnumerable<KeyValuePair<string, string>> causes) =>
        string.Join(
            ' ',
            causes.GroupBy(pair => pair.Value, pair => pair.Key).Select(cause => $"Dropped as {cause.Key}: {Guard.List(cause)}.")
        );

    private static string Cause(Design design, Solution solution, string name)
    {
        NamedVector column = design.Exogenous.Concat(design.Endogenous).Concat(design.Instruments).First(column => column.Name == name);
        double[] values = Vectors.Times(column.Values, solution.RootWeights);
        double norm = Vectors.Norm(values);
        if (norm == 0)
            return "zero in every fitted row";
        if (solution.Absorber is not { } absorber)
            return "collinear with earlier columns";
        return Vectors.Norm(absorber.Annihilate(values)) <= Tolerances.Collinear * norm
            ? "collinear with the absorbed effects"
            : "collinear with earlier columns, given the absorbed effects";
    }
}
