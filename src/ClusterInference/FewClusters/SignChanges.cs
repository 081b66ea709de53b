using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.FewClusters;

/// <summary>The sign vectors of a CRS test, as the sums of a value over the clusters that each one negates and keeps.</summary>
/// <param name="clusterCount">G.</param>
/// <param name="twoSided">A vector and its negative then give the same statistic, so half of them suffice.</param>
/// <param name="seed">For sampling when there are too many to list.</param>
internal sealed class SignChanges(int clusterCount, bool twoSided, int seed)
{
    public const int EnumerationLimit = 20;
    private const int Sampled = 100_000;

    /// <summary>The number of vectors. The first is the identity.</summary>
    public int Count => clusterCount > EnumerationLimit ? Sampled : 1 << (twoSided ? clusterCount - 1 : clusterCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Negated, double[] Kept) Sums(double[] values)
    {
        if (clusterCount > EnumerationLimit)
            return SampledSums(values);
        double[] all = SubsetSums(values),
            kept = all[^Count..];
        Array.Reverse(kept);
        return (all[..Count], kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] SubsetSums(double[] values)
    {
        var sums = new double[1 << values.Length];
        for (int g = 0; g < values.Length; g++)
        {
            for (int subset = 0; subset < 1 << g; subset++)
                sums[(1 << g) + subset] = sums[subset] + values[g];
        }

        return sums;
    }

    // Eight clusters at a time, so that one random byte and two look-ups do the work of eight signs.
    private (double[] Negated, double[] Kept) SampledSums(double[] values)
    {
        double[] negated = new double[Sampled],
            kept = new double[Sampled];
        foreach ((int index, double[] group) in values.Chunk(8).Index())
        {
            Work.CheckCancelled();
            double[] sums = SubsetSums(group);
            var random = new RandomStream(seed, -1 - index);
            for (int draw = 0; draw < Sampled; draw++)
            {
                int subset = draw == 0 ? 0 : random.NextIndex(sums.Length);
                negated[draw] += sums[subset];
                kept[draw] += sums[sums.Length - 1 - subset];
            }
        }

        return (negated, kept);
    }
}
