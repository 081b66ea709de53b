namespace ClusterInference.Data;

/// <summary>One set of fixed effects.</summary>
internal sealed record Effect(string Name, Partition Levels, Lineage Lineage);
