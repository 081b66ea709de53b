using ClusterInference.Numerics;

namespace ClusterInference.Estimation.FromMoments;

/// <summary>
/// A few weighted rows with a cluster's weight, means and cross-products. With Within = F′F for r rows F, the first r + 1 are the mean
/// plus HF, scaled by their weight, where H's columns are orthonormal and add up to zero. A cluster of several absorbed levels gets a
/// last row, as a second level, which gives each variable its sum of squares between them.
/// </summary>
/// <param name="Rows">The rows.</param>
/// <param name="Weights">Their weights.</param>
/// <param name="HasSecondLevel">Whether there is that last row.</param>
internal sealed record StandIns(double[][] Rows, double[] Weights, bool HasSecondLevel)
{
    // What the factor leaves of true cross-products is noise. This many times more means that they are those of no data.
    private const double Impossible = 1_000;

    /// <summary>Whether the earlier regressors leave one of them more than rounding, but too little to fit this cluster alone well.</summary>
    public bool IsNearlyCollinear { get; private init; }

    /// <summary>Null if no rows could have these moments.</summary>
    public static StandIns? Of(MomentCell cell)
    {
        if (Factor(cell) is not { } factor)
            return null;
        (int width, int count, bool isSplit) = (cell.Means.Length, factor.Count + 1, cell.Levels > 1);
        double weight = cell.Weight / (isSplit ? 2 : 1) / count,
            root = Math.Sqrt(count);
        double[] spread = Array.ConvertAll(cell.Between, squares => Math.Sqrt(Math.Max(0, squares) / cell.Weight)),
            mean = Vectors.Difference(cell.Means, spread);

        // H is the reflection that takes the first axis to the constant, without its first column.
        double[] total = Vectors.Combine(factor, Vectors.Filled(factor.Count, 1), width);
        double[][] deviations =
        [
            Vectors.Scaled(total, 1 / root),
            .. factor.Select(row => Vectors.Less(row, [total], [1 / (count - root)])),
        ];
        double[][] rows = Array.ConvertAll(deviations, row => Vectors.Combine([mean, row], [1, 1 / Math.Sqrt(weight)], width));
        double[] weights = Vectors.Filled(count, weight);
        StandIns made = isSplit
            ? new([.. rows, Vectors.Sum(cell.Means, spread)], [.. weights, cell.Weight / 2], true)
            : new(rows, weights, false);
        return made with { IsNearlyCollinear = factor.Count > 0 && LeavesLittle(Vectors.Transpose([.. factor]), cell.Magnitudes) };
    }

    /// <summary>Gram–Schmidt on the columns of F, but for the outcome's.</summary>
    private static bool LeavesLittle(double[][] columns, double[] magnitudes)
    {
        var basis = new List<double[]>();
        for (int j = 1; j < columns.Length; j++)
        {
            double[] rest = columns[j];
            foreach (double[] direction in basis)
                Vectors.AddScaled(rest, -Vectors.Dot(rest, direction), direction);
            double length = Vectors.Norm(rest);
            if (length <= Tolerances.Collinear * Math.Sqrt(magnitudes[j]))
                continue;
            if (length * length < MomentCell.LeastShare * magnitudes[j])
                return true;
            basis.Add(Vectors.Scaled(rest, 1 / length));
        }

        return false;
    }

    /// <summary>
    /// F, by Cholesky with the largest pivot first. It stops at rounding noise, whose square root would otherwise pass for variation in a
    /// variable that is constant or collinear here.
    /// </summary>
    private static List<double[]>? Factor(MomentCell cell)
    {
        double[][] left = Array.ConvertAll(cell.Within, row => (double[])[.. row]);
        double[] lengths = Array.ConvertAll(cell.Magnitudes, Math.Sqrt);
        int[] variables = Vectors.Indices(left.Length);
        double Share(int j) => lengths[j] > 0 ? left[j][j] / cell.Magnitudes[j] : 0;
        var factor = new List<double[]>();
        while (factor.Count < cell.Count - cell.Levels && variables.MaxBy(Share) is var pivot && Share(pivot) > cell.Noise)
        {
            double[] row = Vectors.Scaled(left[pivot], 1 / Math.Sqrt(left[pivot][pivot]));
            foreach (int j in variables)
                Vectors.AddScaled(left[j], -row[j], row);
            factor.Add(row);
        }

        bool IsNoise(int j) => variables.All(k => Math.Abs(left[j][k]) <= Impossible * cell.Noise * lengths[j] * lengths[k]);
        return variables.All(IsNoise) ? factor : null;
    }
}
