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
    public CrossTable(Partition primary, Layer[] secondary, int levelCount, double[]? rowWeights)
    {
        int groups = primary.ClusterCount,
            width = secondary.Length;
        starts = new int[groups + 1];

        levels = GC.AllocateUninitializedArray<int>(checked(primary.RowCount * width));
        weights = GC.AllocateUninitializedArray<double>(levels.Length);
        if (width == 0)
            return;

        // Bucket the entries by primary level, then merge each bucket's repeats in place.
        var ends = new int[groups];
        for (int group = 1; group < groups; group++)
            ends[group] = ends[group - 1] + primary.Sizes[group - 1] * width;
        int[] codes = primary.Codes;
        bool isWeighted = rowWeights is not null || Array.Exists(secondary, layer => layer.Loadings is not null);
        foreach (Layer layer in secondary)
        {
            int[] effect = layer.Codes;
            for (int row = 0; row < codes.Length; row++)
            {
                int at = ends[codes[row]]++;
                levels[at] = effect[row];
                if (isWeighted)
                    weights[at] = (rowWeights?[row] ?? 1) * layer.At(row);
            }
        }

        // A level is written out when its total is still zero, that is, at its first entry in the bucket. Slopes can bring
        // a total back to zero, and the level is then listed again with no weight.
        var totals = new double[levelCount];
        for (int group = 0, read = 0, write = 0; group < groups; group++)
        {
            for (; read < ends[group]; read++)
            {
                int level = levels[write] = levels[read];
                write += totals[level] == 0 ? 1 : 0;
                totals[level] += isWeighted ? weights[read] : 1;
            }

            for (int at = starts[group]; at < write; at++)
            {
                weights[at] = totals[levels[at]];
                totals[levels[at]] = 0;
            }

            starts[group + 1] = write;
        }
    }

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
