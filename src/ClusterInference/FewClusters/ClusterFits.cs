using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.FewClusters;

/// <summary>The model refitted in each cluster. A control that is constant or collinear in a cluster is dropped there.</summary>
internal sealed class ClusterFits
{
    // An estimate below this share of the terms that cancel in it is a rounded zero.
    private const double RoundedZero = 1e-14;

    private readonly Target target;

    // NaN where a cluster does not identify the coefficient.
    private readonly double[] estimates;

    // With one instrument, each cluster's coefficients of y and of x on it; otherwise the estimates and ones.
    private readonly double[] levels,
        slopes;
    private readonly double[] influence;

    // ‖a_g‖·‖y_g‖, the size of the terms that cancel in a level.
    private readonly double[] magnitudes;
    private readonly Curvature? curvature;

    public ClusterFits(Target target, Partition partition)
    {
        (this.target, Partition) = (target, partition);
        int count = partition.ClusterCount;
        (estimates, levels, slopes) = (Vectors.Filled(count, double.NaN), Vectors.Filled(count, double.NaN), Vectors.Filled(count, 1));
        (influence, magnitudes) = (new double[partition.RowCount], new double[count]);
        Target refitted = target.Reduced?.Outcome ?? target;
        int[][] members = partition.Members;
        Work.For(count, cluster => Refit(refitted, cluster, members[cluster]));
        if (target.Model.IsCurved && Obstacle(TestForm.Wald) is null)
            curvature = Curvature.Of(estimates, new ClusterFits(target.Linearized(), partition).estimates);
    }

    public Partition Partition { get; }

    /// <summary>The bias that the model's curvature gives each cluster's estimate; zero for a model that is not curved.</summary>
    public double CurvatureBias => curvature?.Bias ?? 0;

    /// <param name="places">The rows' places, if they are known, by which each cluster's own error is clustered.</param>
    public ClusterEstimates Describe(Partition? places = null)
    {
        bool hasStages = target.Reduced is not null && Obstacle(TestForm.AndersonRubin) is null;
        return new ClusterEstimates(target, Partition, places, estimates, hasStages ? levels : null, hasStages ? slopes : null)
        {
            CurvatureBias = CurvatureBias,
        };
    }

    /// <summary>Why IM and CRS cannot use this partition, or null.</summary>
    public string? Obstacle(TestForm form)
    {
        int cluster = Array.FindIndex(form == TestForm.Wald ? estimates : levels, double.IsNaN);
        if (cluster < 0)
            return null;
        return FormattableString.Invariant(
            $"'{target.Name}' is not identified in cluster '{Guard.Shorten(Partition.Labels[cluster])}' ({Partition.Sizes[cluster]:N0} rows), where {target.Model.RefitObstacles}"
        );
    }

    /// <summary>Cluster g's evidence against θ is levels[g] − θ · slopes[g].</summary>
    public ClusterLines Lines(TestForm form, bool correctCurvature = false)
    {
        if (form != TestForm.Wald)
            return new ClusterLines(levels, slopes, magnitudes.Sum());
        double magnitude = magnitudes.Zip(slopes, (size, slope) => size / Math.Abs(slope)).Sum();
        return new ClusterLines(correctCurvature && curvature is not null ? curvature.Corrected : estimates, null, magnitude);
    }

    /// <summary>Each row's weight in its own cluster's evidence, which at the true θ is Σ weight · error.</summary>
    public double[] Influence(TestForm form) =>
        form == TestForm.Wald && target.Reduced is not null
            ? Vectors.Times(influence, Vectors.Gather(Array.ConvertAll(slopes, slope => 1 / slope), Partition.Codes))
            : influence;

    private void Refit(Target refitted, int cluster, int[] rows)
    {
        if (refitted.EstimateOn(rows) is not { } part)
            return;
        for (int at = 0; at < rows.Length; at++)
            influence[rows[at]] = part.Influence[at];
        magnitudes[cluster] = part.Magnitude;
        estimates[cluster] = levels[cluster] = Math.Abs(part.Value) > RoundedZero * part.Magnitude ? part.Value : 0;
        if (target.Reduced is not { Structural: var model })
            return;

        // The first stage has the same regressors as the reduced form, so the same row weights give its coefficient.
        double[]? rootWeights = model.RootWeights is { } all ? Vectors.Gather(all, rows) : null;
        double[] regressor = Vectors.Times(Vectors.Gather(model.Terms.Endogenous[0].Values, rows), rootWeights);
        double slope = Vectors.Dot(part.Influence, regressor);
        bool moves = Math.Abs(slope) > Tolerances.Collinear * Vectors.Norm(part.Influence) * Vectors.Norm(regressor);
        (slopes[cluster], estimates[cluster]) = moves ? (slope, levels[cluster] / slope) : (0, double.NaN);
    }
}
