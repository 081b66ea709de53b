using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.FewClusters;

/// <summary>The model refitted in each cluster. A control that is constant or collinear in a cluster is dropped there.</summary>
internal sealed class ClusterFits
{
    // An estimate below this share of the terms that cancel in it is a rounded zero.
    private const double RoundedZero = 1e-14;

    private readonly double[] influence;

    /// <param name="target">The coefficient.</param>
    /// <param name="partition">The clusters.</param>
    /// <param name="refined">What stands in for the model's own estimator; null for nothing.</param>
    public ClusterFits(Target target, Partition partition, RefinedEstimator? refined = null)
    {
        (Target, Partition, IsRefined) = (target, partition, refined is not null);
        EstimatorName = $"{(refined is { IsGls: true } && !target.Model.IsInstrumented ? "GLS" : target.Model.Label)} by cluster";
        int count = partition.ClusterCount;
        (Estimates, Levels, Slopes) = (Vectors.Filled(count, double.NaN), Vectors.Filled(count, double.NaN), Vectors.Filled(count, 1));
        (influence, Magnitudes) = (new double[partition.Codes.Length], new double[count]);

        Target refitted = target.Reduced?.Outcome ?? target;
        int[][] members = partition.Members;
        Func<int, PartEstimate?> estimate = refined?.On(refitted, partition) ?? (cluster => refitted.EstimateOn(members[cluster]));
        Work.For(count, cluster => Record(cluster, estimate(cluster)));
        if (target.Model.IsCurved && Identifying(TestForm.Wald) is { Length: > 1 } known)
        {
            double[] linearized = new ClusterFits(target.Linearized(), partition).Estimates;
            Curvature = Curvature.Of(Vectors.Gather(Estimates, known), Vectors.Gather(linearized, known));
        }
    }

    public Target Target { get; }

    public Partition Partition { get; }

    public bool IsRefined { get; }

    public string EstimatorName { get; }

    /// <summary>NaN where a cluster does not identify the coefficient.</summary>
    public double[] Estimates { get; }

    /// <summary>With one instrument, each cluster's coefficient of y on it; otherwise the estimates.</summary>
    public double[] Levels { get; }

    /// <summary>With one instrument, each cluster's coefficient of x on it; otherwise ones.</summary>
    public double[] Slopes { get; }

    /// <summary>‖a_g‖·‖y_g‖, the size of the terms that cancel in a level.</summary>
    public double[] Magnitudes { get; }

    /// <summary>The bias among the clusters that have an estimate; null for a model that is not curved.</summary>
    public Curvature? Curvature { get; }

    /// <summary>The clusters that give evidence in a form.</summary>
    public int[] Identifying(TestForm form) =>
        Array.FindAll(Vectors.Indices(Partition.ClusterCount), cluster =>
            !double.IsNaN((form == TestForm.Wald ? Estimates : Levels)[cluster])
        );

    /// <summary>Why IM and CRS cannot use this partition, or null.</summary>
    /// <param name="form">The tests' form.</param>
    /// <param name="leavesOut">Whether they may do without some clusters, as long as two are left.</param>
    public string? Obstacle(TestForm form, bool leavesOut = false)
    {
        int[] identifying = Identifying(form);
        if (identifying.Length >= (leavesOut ? 2 : Partition.ClusterCount))
            return null;
        int cluster = Enumerable.Range(0, Partition.ClusterCount).Except(identifying).First();
        return FormattableString.Invariant(
            $"'{Target.Name}' is not identified in cluster '{Guard.Shorten(Partition.Labels[cluster])}' ({Format.Rows(Partition.Sizes[cluster])}), where {Target.Model.RefitObstacles}"
        );
    }

    /// <summary>Each row's weight in its own cluster's evidence, which at the true θ is Σ weight · error.</summary>
    public double[] Influence(TestForm form) =>
        form == TestForm.Wald && Target.Reduced is not null
            ? Vectors.Times(influence, Vectors.Gather(Array.ConvertAll(Slopes, slope => slope == 0 ? 0 : 1 / slope), Partition.Codes))
            : influence;

    private void Record(int cluster, PartEstimate? part)
    {
        if (part is null)
            return;
        int[] rows = Partition.Members[cluster];
        for (int at = 0; at < rows.Length; at++)
            influence[rows[at]] = part.Influence[at];
        Magnitudes[cluster] = part.Magnitude;
        Estimates[cluster] = Levels[cluster] = Math.Abs(part.Value) > RoundedZero * part.Magnitude ? part.Value : 0;
        if (Target.Reduced is not { Structural: var model })
            return;

        // The first stage has the same regressors as the reduced form, so the same row weights give its coefficient.
        double[]? rootWeights = model.RootWeights is { } all ? Vectors.Gather(all, rows) : null;
        double[] regressor = Vectors.Times(Vectors.Gather(model.Terms.Endogenous[0].Values, rows), rootWeights);
        double slope = Vectors.Dot(part.Influence, regressor);
        bool moves = Math.Abs(slope) > Tolerances.Collinear * Vectors.Norm(part.Influence) * Vectors.Norm(regressor);
        (Slopes[cluster], Estimates[cluster]) = moves ? (slope, Levels[cluster] / slope) : (0, double.NaN);
    }
}
