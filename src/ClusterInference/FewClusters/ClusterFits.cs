using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.FewClusters;

/// <summary>The model refitted in each cluster. A control that is constant or collinear in a cluster is dropped there.</summary>
internal sealed class ClusterFits
{
    private readonly Target target;
    private readonly double[] estimates;

    // With one instrument, each cluster's coefficients of y and of x on it; otherwise the estimates and ones.
    private readonly double[] levels,
        slopes;
    private readonly double[] influence;

    // ‖a_g‖·‖y_g‖, the size of the terms that cancel in a level.
    private readonly double[] magnitudes;

    public ClusterFits(Target target, Partition partition)
    {
        (this.target, Partition) = (target, partition);
        int count = partition.ClusterCount;
        (estimates, levels, slopes) = (Vectors.Filled(count, double.NaN), Vectors.Filled(count, double.NaN), Vectors.Filled(count, 1));
        (influence, magnitudes) = (new double[partition.RowCount], new double[count]);
        Design design = target.Reduced?.Outcome.Design ?? target.Solution.Design.WithLast(target.Name);
        int[][] members = partition.Members;
        Work.For(count, cluster => Refit(design, cluster, members[cluster]));
    }

    public Partition Partition { get; }

    public ClusterEstimates Describe() =>
        target.Reduced is not null && Obstacle(TestForm.AndersonRubin) is null
            ? new ClusterEstimates(target.Name, Partition, estimates, levels, slopes)
            : new ClusterEstimates(target.Name, Partition, estimates, null, null);

    /// <summary>Why IM and CRS cannot use this partition, or null.</summary>
    public string? Obstacle(TestForm form) =>
        Array.FindIndex(form == TestForm.Wald ? estimates : levels, double.IsNaN) is >= 0 and int cluster
            ? FormattableString.Invariant(
                $"'{target.Name}' is not identified in cluster '{Guard.Shorten(Partition.Labels[cluster])}' ({Partition.Sizes[cluster]:N0} rows), where the controls leave it or its instrument no variation"
            )
            : null;

    /// <summary>Cluster g's evidence against θ is levels[g] − θ · slopes[g].</summary>
    public ClusterLines Lines(TestForm form) =>
        form == TestForm.Wald
            ? new ClusterLines(estimates, null, magnitudes.Zip(slopes, (size, slope) => size / Math.Abs(slope)).Sum())
            : new ClusterLines(levels, slopes, magnitudes.Sum());

    /// <summary>Each row's weight in its own cluster's evidence, which at the true θ is Σ weight · error.</summary>
    public double[] Influence(TestForm form) =>
        form == TestForm.Wald && target.Reduced is not null
            ? Vectors.Times(influence, Vectors.Gather(Array.ConvertAll(slopes, slope => 1 / slope), Partition.Codes))
            : influence;

    private void Refit(Design design, int cluster, int[] rows)
    {
        Design part = design.Take(rows);
        Solution fit = LeastSquares.Solve(part);
        int index = Array.IndexOf(fit.Names, target.Reduced is null ? target.Name : design.Exogenous[^1].Name);

        // Losing another endogenous regressor would leave it in the error, correlated with the instruments.
        if (index < 0 || fit.Design.Endogenous.Length < part.Endogenous.Length)
            return;
        double[] weights = fit.Influence(fit.Unit(index));
        for (int at = 0; at < rows.Length; at++)
            influence[rows[at]] = weights[at];
        magnitudes[cluster] = Vectors.Norm(weights) * Vectors.Norm(Vectors.Times(part.Outcome.Values, fit.RootWeights));
        estimates[cluster] = levels[cluster] =
            Math.Abs(fit.Coefficients[index]) > 1e-14 * magnitudes[cluster] ? fit.Coefficients[index] : 0;
        if (target.Reduced is null)
            return;

        double[] regressor = Vectors.Times(Vectors.Gather(target.Solution.Design.Endogenous[0].Values, rows), fit.RootWeights);
        double slope = Vectors.Dot(weights, regressor);
        slopes[cluster] = Math.Abs(slope) > LeastSquares.RankTolerance * Vectors.Norm(weights) * Vectors.Norm(regressor) ? slope : 0;
        estimates[cluster] = slopes[cluster] == 0 ? double.NaN : levels[cluster] / slope;
    }
}
