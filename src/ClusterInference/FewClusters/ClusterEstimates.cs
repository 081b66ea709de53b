using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Results;

namespace ClusterInference.FewClusters;

/// <summary>One coefficient estimated in each cluster alone, with every control and absorbed effect refitted there.</summary>
public sealed class ClusterEstimates
{
    // Found when first asked for, since it costs another refit of every cluster.
    private readonly Lazy<ClusterPrecision> precision;

    internal ClusterEstimates(
        Target target,
        Partition partition,
        Partition? groups,
        double[] estimates,
        double[]? reducedForms,
        double[]? firstStages
    )
    {
        precision = new(() => ClusterPrecision.Of(target, partition, groups));
        (Coefficient, Partition, ReducedForms, FirstStages) = (
            target.Name,
            partition,
            reducedForms?.AsReadOnly(),
            firstStages?.AsReadOnly()
        );
        Estimates = [.. estimates.Select(estimate => double.IsNaN(estimate) ? (double?)null : estimate)];
    }

    /// <summary>The coefficient's name.</summary>
    public string Coefficient { get; }

    /// <summary>The clusters of the rows that the fit uses.</summary>
    public Partition Partition { get; }

    /// <summary>Each cluster's estimate; null where the cluster does not identify it.</summary>
    public IReadOnlyList<double?> Estimates { get; }

    /// <summary>
    /// Each cluster's standard error, clustered by place if the method had locations, else by a declared panel's unit, else HC1. It
    /// shows which clusters are informative, but ignores dependence between places. Null where there is no estimate or no residual.
    /// </summary>
    public IReadOnlyList<double?> StandardErrors => precision.Value.StandardErrors.AsReadOnly();

    /// <summary>With one instrument, each cluster's first-stage t statistic under the same kind of standard error; else null.</summary>
    public IReadOnlyList<double?>? FirstStageStatistics => precision.Value.FirstStageStatistics?.AsReadOnly();

    /// <summary>With one instrument that varies in every cluster, each cluster's coefficient of the outcome on it; else null.</summary>
    public IReadOnlyList<double>? ReducedForms { get; }

    /// <summary>With one instrument that varies in every cluster, each cluster's coefficient of the regressor on it; else null.</summary>
    public IReadOnlyList<double>? FirstStages { get; }

    /// <summary>
    /// For logit, the estimated bias that each of the estimates has because the model is not linear. Zero for other
    /// models, and when some cluster has no estimate. See <see cref="FewClusterOptions.CorrectCurvature"/>.
    /// </summary>
    public double CurvatureBias { get; internal init; }

    /// <summary>A row per cluster, in any culture.</summary>
    public override string ToString()
    {
        var table = new TextTable("Cluster", "Rows", Coefficient, "Std. error", "First stage", "First-stage t");
        for (int g = 0; g < Estimates.Count; g++)
            table.Add(
                Partition.Labels[g],
                Format.Count(Partition.Sizes[g]),
                Estimates[g] is null ? "not identified" : Format.Number(Estimates[g]),
                Format.Number(StandardErrors[g]),
                Format.Number(FirstStages?[g]),
                Format.Fixed(FirstStageStatistics?[g], 2)
            );
        return table.ToString();
    }
}
