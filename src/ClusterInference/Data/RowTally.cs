using ClusterInference.Guards;

namespace ClusterInference.Data;

/// <summary>
/// Marks rows as stand-ins: a few for each cluster, made to have the cross-products of the real ones. Every linear method with those
/// clusters gives the same on both, provided that it takes its counts from here.
/// </summary>
/// <param name="ClusterColumn">The name of the clusters.</param>
/// <param name="Clusters">The stand-ins' clusters, with their real sizes.</param>
/// <param name="Dropped">The real rows that were left out.</param>
/// <param name="HiddenLevels">For each cluster, how many more levels of the absorbed effect it has than its stand-ins show.</param>
internal sealed record RowTally(string ClusterColumn, Partition Clusters, int Dropped, int[] HiddenLevels)
{
    public int AllHiddenLevels { get; } = HiddenLevels.Sum();

    /// <param name="what">What was asked for, as the subject of a sentence.</param>
    public InvalidInputException NeedsRows(string what) =>
        Guard.Invalid(
            $"{what} needs the rows, but this fit has only the moments of each cluster of '{ClusterColumn}'. Use a method with those clusters, or load the rows and fit them in memory."
        );
}
