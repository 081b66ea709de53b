using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>How the variation that identifies a contrast is shared out. With a the rows' influence, a group's share is ‖a_g‖² / ‖a‖².</summary>
/// <param name="Shares">For each grouping, its groups' shares.</param>
/// <param name="EffectiveRows">The effective count of the single rows' shares.</param>
internal sealed record PartialLeverage(double[][] Shares, double EffectiveRows)
{
    private const int Slab = 1_024;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PartialLeverage Of(Target target, params Partition[] groupings)
    {
        // Scaling a to length 1 keeps fourth powers in range.
        FittedModel model = target.Model;
        double[] slopes = Vectors.Scaled(model.Bread.Times(target.Contrast), 1 / Vectors.Norm(target.Direction));
        var slab = new double[Slab];
        double[][] shares = Array.ConvertAll(groupings, groups => new double[groups.ClusterCount]);
        double squaredShares = 0;

        // A slab at a time, so that a table of k coefficients does not write k columns of influence to memory.
        for (int start = 0; start < model.Count; start += Slab)
        {
            Span<double> own = slab.AsSpan(0, Math.Min(Slab, model.Count - start));
            own.Clear();
            for (int j = 0; j < slopes.Length; j++)
                Vectors.AddScaled(own, slopes[j], model.Scores.Columns[j].AsSpan(start));
            foreach (ref double influence in own)
                influence *= influence;
            squaredShares += Vectors.Dot(own, own);
            for (int grouping = 0; grouping < groupings.Length; grouping++)
            {
                ReadOnlySpan<int> codes = groupings[grouping].Codes.AsSpan(start, own.Length);
                double[] sums = shares[grouping];
                for (int at = 0; at < own.Length; at++)
                    sums[codes[at]] += own[at];
            }
        }

        return new(Array.ConvertAll(shares, sums => Vectors.Scaled(sums, 1 / sums.Sum())), 1 / squaredShares);
    }

    /// <summary>The number of equal clusters that would be as spread out as these shares (Carter, Schnepel and Steigerwald).</summary>
    public static double EffectiveCount(double[] shares) => Math.Pow(shares.Sum(), 2) / Vectors.Dot(shares, shares);
}
