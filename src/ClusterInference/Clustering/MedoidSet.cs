namespace ClusterInference.Clustering;

/// <summary>Medoids in increasing order, and their cost in the units of the places that they were found on.</summary>
internal sealed record MedoidSet(int[] Medoids, double Cost);
