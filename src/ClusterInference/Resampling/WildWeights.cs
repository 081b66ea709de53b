namespace ClusterInference.Resampling;

/// <summary>The distribution of the wild bootstrap's cluster weights.</summary>
public enum WildWeights
{
    /// <summary>±1.</summary>
    Rademacher,

    /// <summary>Webb's six points ±√½, ±1, ±√1½, which give more distinct samples below about 12 clusters.</summary>
    Webb,
}
