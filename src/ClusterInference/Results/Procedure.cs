namespace ClusterInference.Results;

/// <summary>How a test was really made, beyond its method's name. Tables word their notes from this.</summary>
internal sealed record Procedure
{
    /// <summary>For a plain t test, whose set is the estimate plus or minus so many standard errors, how those were estimated.</summary>
    public string? Errors { get; init; }

    /// <summary>Whether its standard error may be printed although its set does not follow from it.</summary>
    public bool HasTellingError { get; init; }

    /// <summary>Its clusters: one kind, two for two-way clustering, or none.</summary>
    public ClusterSource[] Clusters { get; init; } = [];

    /// <summary>Words on a variant of the method, such as <c>Efficient</c>; null for none.</summary>
    public string? Variant { get; init; }

    /// <summary>The estimator behind its estimate; null if that is the fit's own.</summary>
    public string? Estimator { get; init; }

    /// <summary>The method with its clusters, such as <c>CR1, clustered by state</c>.</summary>
    /// <param name="method">The method's name.</param>
    /// <param name="clusterCount">How many clusters there are, which is said if no column names them; null to leave it out.</param>
    /// <param name="label">Gives a column the name that the reader knows it by; null for its own.</param>
    public string Words(string method, string? clusterCount = null, Func<string, string>? label = null)
    {
        string Named(ClusterSource source, string? count) =>
            source.Column is { } column
                ? label?.Invoke(column) ?? column
                : $"{count} {(source.IsLearned ? "learned" : "given")} clusters".TrimStart();
        string words = Clusters switch
        {
            [] => Errors ?? method,
            [{ Column: null } only] => $"{Errors ?? $"the {method} test"} on {Named(only, clusterCount)}",
            _ => $"{Errors ?? method}, clustered by {string.Join(" and ", Clusters.Select(source => Named(source, null)))}",
        };
        return Variant is null ? words : $"{words}, {Variant}";
    }
}
