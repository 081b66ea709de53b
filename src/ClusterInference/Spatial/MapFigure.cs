using ClusterInference.Data;
using ClusterInference.Results.Figures;

namespace ClusterInference.Spatial;

/// <summary>Clusters on a map with two coordinates.</summary>
internal sealed record MapFigure(Sites Sites, Partition Partition, Locations Locations) : Figure;
