using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>The dependence between rows that a test allows for, as far as the checks on the model need to know it.</summary>
internal sealed record AllowedDependence
{
    /// <summary>Independent rows.</summary>
    public static AllowedDependence None { get; } = new();

    /// <summary>The clusters: one partition, two for two-way clustering, or none.</summary>
    public Partition[] Clusterings { get; private init; } = [];

    /// <summary>For Conley's estimate, its places and cutoff.</summary>
    public Neighborhoods? Neighborhoods { get; init; }

    /// <summary>The length of a period, if dependence fades in time.</summary>
    public string? TimePeriod { get; init; }

    /// <summary>Doubts about the clusters, the places or the cutoff themselves.</summary>
    public InferenceWarning[] Warnings { get; init; } = [];

    /// <summary>The number of clusters; for two-way clustering, the smaller.</summary>
    public int? ClusterCount => Clusterings.Min(clusters => (int?)clusters.ClusterCount);

    public static AllowedDependence Within(params Partition[] clusterings) =>
        new() { Clusterings = clusterings, Warnings = [.. clusterings.SelectMany(clusters => clusters.IdWarnings)] };
}
