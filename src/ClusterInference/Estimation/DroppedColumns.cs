using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>Finds out why columns were left out of a fit, so that no message has to guess.</summary>
internal static class DroppedColumns
{
    /// <summary>A sentence for each cause, with the columns that have it.</summary>
    /// <param name="design">The model before any column was dropped.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="names">Some of the dropped columns.</param>
    public static string Describe(Design design, Solution solution, IEnumerable<string> names) =>
        string.Join(
            ' ',
            names.GroupBy(name => Cause(design, solution, name)).Select(cause => $"Dropped as {cause.Key}: {Guard.List(cause)}.")
        );

    public static string Cause(Design design, Solution solution, string name)
    {
        NamedVector column = design.Exogenous.Concat(design.Endogenous).Concat(design.Instruments).First(column => column.Name == name);
        double[] values = Vectors.Times(column.Values, solution.RootWeights);
        double norm = Vectors.Norm(values);
        if (norm == 0)
            return "zero in every fitted row";
        if (solution.Absorber is not { } absorber)
            return "collinear with earlier columns";
        return Vectors.Norm(absorber.Annihilate(values)) <= LeastSquares.RankTolerance * norm
            ? "collinear with the absorbed effects"
            : "collinear with earlier columns, given the absorbed effects";
    }
}
