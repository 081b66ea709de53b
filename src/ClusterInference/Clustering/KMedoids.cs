using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.Clustering;

/// <summary>
/// Divides places into compact clusters by minimising the sum over rows of the squared dissimilarity to the nearest medoid.
/// Rows at one place stay together, and neither row order nor the unit of distance changes the clusters.
/// </summary>
public static class KMedoids
{
    /// <summary>
    /// Up to this many distinct places, 5,000, and for any dissimilarity matrix, no single swap of a medoid improves the result.
    /// Beyond, the result is approximate and says so.
    /// </summary>
    public static int ExactLimit => 5_000;

    /// <summary>The most clusters that can be asked for: 200.</summary>
    public static int MaxClusters => 200;

    /// <summary>Finds exactly <paramref name="clusterCount"/> non-empty clusters.</summary>
    /// <param name="locations">Arrays, a dissimilarity matrix, or columns after <see cref="Locations.ReadFrom"/>. Time is ignored.</param>
    /// <param name="clusterCount">The number of clusters, at most the number of distinct places.</param>
    /// <param name="options">Restarts, seed and threads.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static KMedoidsResult Cluster(
        Locations locations,
        int clusterCount,
        KMedoidsOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(locations);
        options ??= new KMedoidsOptions();
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        return new MedoidSearch(locations.Resolve(null), clusterCount, options).Find(clusterCount);
    }
}
