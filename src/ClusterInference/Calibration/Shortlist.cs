using ClusterInference.Data;
using ClusterInference.FewClusters;
using ClusterInference.Guards;

namespace ClusterInference.Calibration;

/// <summary>Step 1: the candidate partitions, and whether a test may do without the clusters that cannot identify the coefficient.</summary>
/// <param name="Recipe">The coefficient and the options.</param>
/// <param name="Refits">The refits made so far.</param>
/// <param name="Partitions">The candidates.</param>
/// <param name="LeavesOut">Whether such clusters are left out.</param>
internal sealed record Shortlist(Recipe Recipe, Refits Refits, Partition[] Partitions, bool LeavesOut)
{
    /// <summary>If no candidate can suit the headline test, the one with the fewest clusters, and what is wrong with it.</summary>
    public (Partition Partition, string Reason)? Obstacle { get; private init; }

    /// <summary>Screens some partitions, so that a hopeless call is refused before the covariance is fitted.</summary>
    public static Shortlist Of(Recipe recipe, Partition[] partitions)
    {
        var shortlist = new Shortlist(recipe, new Refits(recipe), partitions, LeavesOut: recipe.Options.PrecisionWeights);
        if (!recipe.HeadlineFitsClustersAlone || shortlist.FindObstacle() is not { } obstacle)
            return shortlist;

        // Clusters are left out only where the headline could not be had otherwise, so that no answer on whole partitions changes.
        if (!shortlist.LeavesOut && recipe.Options.SkipUnidentified)
            shortlist = shortlist with { LeavesOut = true };
        return shortlist.FindObstacle() is null ? shortlist : shortlist with { Obstacle = obstacle };
    }

    /// <summary>The refusal of a call whose headline test suits no candidate.</summary>
    public InvalidInputException Refusal(FewClusterMethod method, Partition partition, Wording reason) =>
        Guard.Invalid(
            $"No candidate partition suits {method.Label(Recipe.Forms[0], false)}: with {partition.ClusterCount} clusters, {reason}. Give partitions {(LeavesOut ? "in which at least two clusters" : "whose clusters all")} qualify, or for a regressor that is constant over whole regions, set {Setting.Of(nameof(CalibrationOptions.Method))} to CCE.{Recipe.Target.Fit.Sample.DroppedNote}"
        );

    /// <summary>The refusal that screening has already found; null if some candidate may suit the headline.</summary>
    public InvalidInputException? Refusal() =>
        Obstacle is var (partition, reason) ? Refusal(Recipe.Options.Method, partition, Wording.Plain(reason)) : null;

    /// <summary>Null as soon as the clusters of any candidate identify the coefficient.</summary>
    private (Partition, string)? FindObstacle()
    {
        (Partition, string)? first = null;
        foreach (Partition partition in Partitions.Where(Recipe.Options.IsLargeEnough).OrderBy(partition => partition.ClusterCount))
        {
            if (Refits.Refined(partition, errors: null).Obstacle(Recipe.Forms[0], LeavesOut) is not { } reason)
                return null;
            first ??= (partition, reason);
        }

        return first;
    }
}
