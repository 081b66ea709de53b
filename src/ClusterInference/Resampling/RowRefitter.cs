using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Resampling;

/// <summary>Refits any model on the stacked rows of the clusters drawn. Each copy of a cluster counts as a cluster of its own.</summary>
/// <param name="target">The contrast.</param>
/// <param name="members">Each cluster's rows, in the order of the draws.</param>
internal sealed class RowRefitter(Target target, int[][] members) : IPairsRefitter
{
    public (double Change, double Error)? Refit(double[] copies)
    {
        Work.CheckCancelled();
        int[][] drawn = [.. members.SelectMany((rows, at) => Enumerable.Repeat(rows, (int)copies[at]))];
        if (target.Model.Refit([.. drawn.SelectMany(rows => rows)]) is not { } refit || refit.Estimate(target) is not { } estimate)
            return null;

        double[] residuals = refit.Residuals;
        (double squares, int start) = (0, 0);
        foreach (int[] rows in drawn)
        {
            squares += Math.Pow(Vectors.Dot(estimate.Influence.AsSpan(start, rows.Length), residuals.AsSpan(start)), 2);
            start += rows.Length;
        }

        return (estimate.Value - target.Estimate, Math.Sqrt(squares));
    }
}
