namespace ClusterInference.Results;

/// <summary>Where some clusters came from, so that a note can name them.</summary>
/// <param name="Column">The column that holds them; null if none does.</param>
/// <param name="IsLearned">Whether k-medoids found them.</param>
internal sealed record ClusterSource(string? Column, bool IsLearned = false)
{
    /// <summary>Clusters that the caller gave row by row.</summary>
    public static ClusterSource Given { get; } = new(Column: null);

    public static ClusterSource Learned { get; } = new(Column: null, IsLearned: true);
}
