using ClusterInference.Guards;
using ClusterInference.Results;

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

    /// <summary>What <see cref="Terms.Categories"/> would hold, with a row for each level: a stand-in belongs to none.</summary>
    public Effect[] Categories { get; init; } = [];

    /// <summary>The clusters whose own regressors are so nearly collinear that their moments give a fit of their own few digits.</summary>
    public string[] NearlyCollinear { get; init; } = [];

    public IEnumerable<InferenceWarning> WarningsForFitsAlone()
    {
        if (NearlyCollinear.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.LostDigits,
                $"The regressors are nearly collinear within the clusters {Guard.List(NearlyCollinear, 6)}, and sums of squares hold few digits of what tells them apart. Those clusters' own estimates may differ from a fit on the rows, even in the first digit. Centre each variable before taking its powers or products, or use CR3 or score subsampling."
            );
    }

    /// <param name="what">What was asked for, as the subject of a sentence.</param>
    public InvalidInputException NeedsRows(string what) =>
        Guard.Invalid(
            $"{what} needs the rows, but this fit has only the moments of each cluster of {ColumnName.Of(ClusterColumn)}. Use a method with those clusters, or load the rows and fit them in memory."
        );
}
