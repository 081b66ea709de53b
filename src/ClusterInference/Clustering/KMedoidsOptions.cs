using ClusterInference.Numerics;

namespace ClusterInference.Clustering;

/// <summary>How hard <see cref="KMedoids"/> searches.</summary>
public sealed record KMedoidsOptions
{
    /// <summary>The number of random starts, of which the best is kept. Default 24.</summary>
    public int Restarts { get; init; } = 24;

    /// <summary>The seed. Default 1, so that a rerun gives the same clusters.</summary>
    public int Seed { get; init; } = RandomStream.DefaultSeed;

    /// <summary>The most threads to use; null for every core. It never changes a result.</summary>
    public int? MaxThreads { get; init; }
}
