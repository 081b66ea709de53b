using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.FewClusters;

/// <summary>One coefficient estimated in each cluster alone, with every control and absorbed effect refitted there.</summary>
public sealed class ClusterEstimates
{
    internal ClusterEstimates(string coefficient, Partition partition, double[] estimates, double[]? reducedForms, double[]? firstStages)
    {
        (Coefficient, Partition, ReducedForms, FirstStages) = (
            coefficient,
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
        var table = new TextTable("Cluster", "Rows", Coefficient, "First stage");
        for (int g = 0; g < Estimates.Count; g++)
            table.Add(
                Partition.Labels[g],
                Format.Count(Partition.Sizes[g]),
                Estimates[g] is null ? "not identified" : Format.Number(Estimates[g]),
                Format.Number(FirstStages?[g])
            );
        return table.ToString();
    }
}
