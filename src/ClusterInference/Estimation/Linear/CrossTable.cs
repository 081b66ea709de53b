using System.Runtime.CompilerServices;
using ClusterInference.Data;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// The sparse table C = D₁′WD₂ of weight that each level of the primary effect shares with each secondary level. The levels
/// of all secondary effects are numbered in one sequence.
/// </summary>
internal sealed class CrossTable
{
    private readonly int[] starts;
    private readonly int[] levels;
    private readonly double[] weights;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CrossTable(Partition primary, int[][] secondary, int levelCount, double[]? rowWeights)
    {
        int groups = primary.ClusterCount,
            width = secondary.Length;
        starts = new int[groups + 1];
        LevelWeights = new double[levelCount];
        levels = GC.AllocateUninitializedArray<int>(checked(primary.RowCount * width));
        weights = GC.AllocateUninitializedArray<double>(levels.Length);
        if (width == 0)
            return;

        // Bucket the entries by primary level, then merge each bucket's repeats in place.
        var ends = new int[groups];
        for (int group = 1; group < groups; group++)
            ends[group] = ends[group - 1] + primary.Sizes[group - 1] * width;
        int[] codes = primary.Codes;
        foreach (int[] effect in secondary)
        {
            for (int row = 0; row < codes.Length; row++)
            {
                int at = ends[codes[row]]++;
                levels[at] = effect[row];
                if (rowWeights is not null)
                    weights[at] = rowWeights[row];
            }
        }

        // A level is written out when its total is still zero, that is, at its first entry in the bucket.
        var totals = new double[levelCount];
        for (int group = 0, read = 0, write = 0; group < groups; group++)
        {
            for (; read < ends[group]; read++)
            {
                int level = levels[write] = levels[read];
                write += totals[level] == 0 ? 1 : 0;
                totals[level] += rowWeights is null ? 1 : weights[read];
            }

            for (int at = starts[group]; at < write; at++)
            {
                LevelWeights[levels[at]] += weights[at] = totals[levels[at]];
                totals[levels[at]] = 0;
            }

            starts[group + 1] = write;
        }
    }

    /// <summary>Each secondary level's total weight.</summary>
    public double[] LevelWeights { get; }

    /// <summary>The secondary levels that a primary level meets.</summary>
    public ReadOnlySpan<int> Levels(int group) => levels.AsSpan(starts[group]..starts[group + 1]);

    /// <summary>The weight of each of those meetings.</summary>
    public ReadOnlySpan<double> Weights(int group) => weights.AsSpan(starts[group]..starts[group + 1]);

    /// <summary>One row of C times a vector over the secondary levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(int group, double[] vector)
    {
        double sum = 0;
        for (int at = starts[group], end = starts[group + 1]; at < end; at++)
            sum += weights[at] * vector[levels[at]];
        return sum;
    }

    /// <summary>target += scale · (one row of C).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(double[] target, double scale, int group)
    {
        for (int at = starts[group], end = starts[group + 1]; at < end; at++)
            target[levels[at]] += scale * weights[at];
    }
}
