using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;

namespace ClusterInference.Calibration;

/// <summary>The model refitted within the clusters of any partition. Each set of refits is made once, by whichever step first asks.</summary>
internal sealed class Refits(Recipe recipe)
{
    private readonly ConcurrentDictionary<(Partition Clusters, bool HasTrends, ErrorModel? ForGls), ClusterFits> known = [];

    /// <summary>By the model's own estimator.</summary>
    public ClusterFits Plain(Partition clusters) => Get(clusters, hasTrends: false, forGls: null);

    /// <summary>By the recipe's estimator.</summary>
    /// <param name="clusters">The clusters.</param>
    /// <param name="errors">The fitted covariance. Null leaves GLS out, which identifies the same clusters.</param>
    public ClusterFits Refined(Partition clusters, ErrorModel? errors) =>
        Get(clusters, recipe.HasTrends, recipe.Options.ClusterGls ? errors : null);

    private ClusterFits Get(Partition clusters, bool hasTrends, ErrorModel? forGls)
    {
        RefinedEstimator? estimator = hasTrends || forGls is not null ? new(hasTrends ? recipe.Sites : null, forGls) : null;
        return known.GetOrAdd((clusters, hasTrends, forGls), _ => new ClusterFits(recipe.Target, clusters, estimator));
    }
}
