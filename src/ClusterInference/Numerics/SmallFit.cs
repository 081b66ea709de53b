namespace ClusterInference.Numerics;

/// <summary>A regression on a few short columns, for checks that ask whether one column is a function of others.</summary>
internal static class SmallFit
{
    /// <summary>1 − R² from a constant and the regressors; 1 if the values are constant or anything is not finite.</summary>
    public static double Unexplained(double[] values, params double[][] regressors)
    {
        double[][] columns = [Vectors.Filled(values.Length, 1), .. regressors.Append(values).Select(column => column.ToArray())];
        if (values.Length <= columns.Length || !columns.All(Vectors.AllFinite))
            return 1;
        int rank = Triangular.Reduce(columns, [.. columns[..^1].Select(column => Tolerances.Collinear * Vectors.Norm(column))]).Length;

        // The rotated values hold their mean first, then what the regressors explain, then the residuals.
        double spread = Vectors.Norm(columns[^1].AsSpan(1));
        return spread > Tolerances.Collinear * Vectors.Norm(values) ? Math.Pow(Vectors.Norm(columns[^1].AsSpan(rank)) / spread, 2) : 1;
    }
}
