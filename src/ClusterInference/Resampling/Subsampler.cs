using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// The t statistics of subsets S of b clusters. With θ_S = (G/b) Q Σ_S c_g, a subset is never refitted and no matrix of its own
/// is inverted, so it may well lack treated clusters. The factor G/b cancels between the numerator and the standard error.
/// </summary>
internal sealed class Subsampler
{
    private const int BlockDraws = 256;

    private readonly ScoreSubsamplingOptions options;
    private readonly double[] scores;
    private readonly double[][] left,
        right;
    private readonly double center,
        negligible;

    /// <param name="moments">The moments of the residuals if the options centre the scores, else of the outcome.</param>
    /// <param name="observed">The data's own estimate and standard error.</param>
    /// <param name="options">The draws.</param>
    public Subsampler(ClusterMoments moments, ClusteredError observed, ScoreSubsamplingOptions options)
    {
        this.options = options;
        (scores, left, right) = ScoreCoupling.Of(moments, moments.Values);
        (center, negligible) = (options.CenterScores ? 0 : observed.Target.Estimate, ClusteredError.Negligible * observed.Plain);
    }

    /// <summary>For each size, in increasing order, its subsets' statistics.</summary>
    public double[][] Run(int[] sizes, IProgress<InferenceProgress>? progress)
    {
        int[] sampled = [.. sizes.Where(size => SubsetCount(size) > options.Draws)];
        double[][] statistics = [.. sampled.Select(_ => new double[options.Draws])];
        int draws = sampled.Length == 0 ? 0 : options.Draws;
        var meter = new ProgressMeter(progress, "Drawing subsets", (draws + BlockDraws - 1) / BlockDraws + 1);
        Work.ForRanges(draws, BlockDraws, (start, end) =>
        {
            Sample(sampled, statistics, start, end);
            meter.Step();
        });
        double[][] all = Work.Map(sizes.Length, at =>
            Array.IndexOf(sampled, sizes[at]) is >= 0 and int index ? statistics[index] : Enumerate(sizes[at])
        );
        meter.Step();
        return all;
    }

    private double SubsetCount(int size)
    {
        double count = 1;
        for (int taken = 0; taken < Math.Min(size, scores.Length - size) && count <= options.Draws; taken++)
            count = count * (scores.Length - taken) / (taken + 1);
        return count;
    }

    // Every size takes a prefix of the same permutation, so that differences between sizes are not simulation noise. Each draw
    // starts afresh, so a fixed size gives the same subsets as that size does within a range.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(int[] sizes, double[][] statistics, int start, int end)
    {
        var subset = new Subset(this, sizes[^1]);
        int[] order = Vectors.Indices(scores.Length),
            swaps = new int[sizes[^1]];
        for (int draw = start; draw < end; draw++)
        {
            Work.CheckCancelled();
            var random = new RandomStream(options.Seed, draw);
            for (int at = 0; at < swaps.Length; at++)
            {
                swaps[at] = at + random.NextIndex(order.Length - at);
                (order[at], order[swaps[at]]) = (order[swaps[at]], order[at]);
            }

            subset.Load(order);
            for (int at = 0; at < sizes.Length; at++)
                statistics[at][draw] = subset.Statistic(sizes[at]);
            for (int at = swaps.Length - 1; at >= 0; at--)
                (order[at], order[swaps[at]]) = (order[swaps[at]], order[at]);
        }
    }

    private double[] Enumerate(int size)
    {
        var subset = new Subset(this, size);
        var statistics = new double[(int)SubsetCount(size)];
        int[] members = Vectors.Indices(size);
        for (int index = 0; index < statistics.Length; index++)
        {
            Work.CheckCancelled();
            subset.Load(members);
            statistics[index] = subset.Statistic(size);

            // The next subset in lexicographic order: raise the last member that can rise, and put the rest just after it.
            int at = size - 1;
            while (at > 0 && members[at] == scores.Length - size + at)
                at--;
            for (members[at++]++; at < size; at++)
                members[at] = members[at - 1] + 1;
        }

        return statistics;
    }

    /// <summary>Some clusters' moments side by side, from which the statistics of growing prefixes are read.</summary>
    private sealed class Subset(Subsampler owner, int capacity)
    {
        private readonly double[] scores = new double[capacity],
            deviations = new double[capacity],
            moved = new double[owner.left.Length];
        private readonly double[][] left = [.. owner.left.Select(_ => new double[capacity])];
        private int[] members = [];
        private int taken;
        private double total;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Load(int[] clusters)
        {
            (members, taken, total) = (clusters, 0, 0);
            Array.Clear(moved);
            for (int j = 0; j <= left.Length; j++)
            {
                (double[] target, double[] source) = j < left.Length ? (left[j], owner.left[j]) : (scores, owner.scores);
                for (int at = 0; at < target.Length; at++)
                    target[at] = source[clusters[at]];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Statistic(int size)
        {
            for (; taken < size; taken++)
            {
                total += scores[taken];
                for (int j = 0; j < moved.Length; j++)
                    moved[j] += owner.right[j][members[taken]];
            }

            // A member's term is its score less what the subset's estimate explains of it: a_g′v_g − (G/b) Σ_h a_g′H_gh v_h.
            double ratio = (double)owner.scores.Length / size;
            Span<double> terms = deviations.AsSpan(0, size);
            scores.AsSpan(0, size).CopyTo(terms);
            for (int j = 0; j < left.Length; j++)
                Vectors.AddScaled(terms, -ratio * moved[j], left[j]);

            // A subset that says nothing about the coefficient has 0 / 0, and counts as 0.
            double numerator = total - owner.center / ratio,
                error = Vectors.Norm(terms);
            return Math.Abs(numerator) <= owner.negligible ? 0 : numerator / (error > owner.negligible ? error : 0);
        }
    }
}
