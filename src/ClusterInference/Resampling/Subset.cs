using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Resampling;

/// <summary>
/// Some clusters' moments side by side, from which the t statistics of growing prefixes S of b clusters are read. With
/// θ_S = (G/b) Q Σ_S c_g, a subset is never refitted and no matrix of its own is inverted, so it may well lack treated clusters. The
/// factor G/b cancels between the numerator and the standard error.
/// </summary>
/// <param name="all">Every cluster's moments.</param>
/// <param name="center">The estimate from all clusters.</param>
/// <param name="capacity">The longest prefix.</param>
internal sealed class Subset(ScoreCoupling all, double center, int capacity)
{
    private readonly double[] scores = new double[capacity],
        deviations = new double[capacity],
        moved = new double[all.Left.Length];
    private readonly double[][] left = [.. all.Left.Select(_ => new double[capacity])];
    private int[] members = [];
    private int taken;
    private double total;

    /// <summary>The members' parts in the standard error, which is their length.</summary>
    public ReadOnlySpan<double> Terms => deviations.AsSpan(0, taken);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int[] clusters)
    {
        (members, taken, total) = (clusters, 0, 0);
        Array.Clear(moved);
        for (int j = 0; j <= left.Length; j++)
        {
            (double[] target, double[] source) = j < left.Length ? (left[j], all.Left[j]) : (scores, all.Scores);
            for (int at = 0; at < target.Length; at++)
                target[at] = source[clusters[at]];
        }
    }

    /// <summary>Grows the prefix to a size, and returns its statistic's numerator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Advance(int size)
    {
        double[][] right = all.Right;
        for (; taken < size; taken++)
        {
            total += scores[taken];
            for (int j = 0; j < moved.Length; j++)
                moved[j] += right[j][members[taken]];
        }

        // A member's term is its score less what the subset's estimate explains of it: a_g′v_g − (G/b) Σ_h a_g′H_gh v_h.
        double ratio = (double)all.Scores.Length / size;
        Span<double> terms = deviations.AsSpan(0, size);
        scores.AsSpan(0, size).CopyTo(terms);
        for (int j = 0; j < left.Length; j++)
            Vectors.AddScaled(terms, -ratio * moved[j], left[j]);
        return total - center / ratio;
    }
}
