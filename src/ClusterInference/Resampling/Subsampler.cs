using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>Draws subsets of the clusters, or lists them all if they are no more than the draws, and finds their t statistics.</summary>
/// <param name="moments">The moments of the residuals if the options centre the scores, else of the outcome.</param>
/// <param name="observed">The data's own estimate and standard error.</param>
/// <param name="options">The draws.</param>
internal sealed class Subsampler(ClusterMoments moments, ClusteredError observed, ScoreSubsamplingOptions options)
{
    private const int BlockDraws = 256;

    private readonly ScoreCoupling coupling = ScoreCoupling.Of(moments, moments.Values);
    private readonly double center = options.CenterScores ? 0 : observed.Target.Estimate,
        negligible = ClusteredError.Negligible * observed.Plain;

    public int ClusterCount => moments.ClusterCount;

    /// <summary>For each size, in increasing order, its subsets' statistics.</summary>
    public double[][] Run(int[] sizes, IProgress<InferenceProgress>? progress)
    {
        int[] sampled = [.. sizes.Where(size => SubsetCount(size) > options.Draws)];
        double[][] statistics = [.. sampled.Select(_ => new double[options.Draws])];
        int draws = sampled.Length == 0 ? 0 : options.Draws;
        var meter = new ProgressMeter(progress, "Drawing subsets", (draws + BlockDraws - 1) / BlockDraws + 1);
        Work.ForRanges(draws, BlockDraws, (start, end) =>
        {
            var subset = new Subset(coupling, center, sampled[^1]);
            Sample(sampled[^1], start, end, (draw, members) =>
            {
                subset.Load(members);
                for (int at = 0; at < sampled.Length; at++)
                    statistics[at][draw] = Statistic(subset, sampled[at]);
            });
            meter.Step();
        });

        double[] Listed(int size)
        {
            var subset = new Subset(coupling, center, size);
            var all = new double[(int)SubsetCount(size)];
            Enumerate(size, (index, members) =>
            {
                subset.Load(members);
                all[index] = Statistic(subset, size);
            });
            return all;
        }

        double[][] bySize = Work.Map(sizes.Length, at =>
            Array.IndexOf(sampled, sizes[at]) is >= 0 and int index ? statistics[index] : Listed(sizes[at])
        );
        meter.Step();
        return bySize;
    }

    /// <summary>The statistics of one size's subsets when the column is this one plus t standard errors times another.</summary>
    /// <param name="moving">The other column's moments. If the scores are not centred, its own estimate is 1.</param>
    /// <param name="size">The size.</param>
    public DrawLine[] Along(ClusterMoments moving, int size)
    {
        (ScoreCoupling fixedPart, ScoreCoupling movingPart) = (coupling.Times(1 / observed.Plain), ScoreCoupling.Of(moving, moving.Values));
        var draws = new DrawLine[(int)Math.Min(SubsetCount(size), options.Draws)];
        Action<int, int[]> Visitor()
        {
            (Subset first, Subset second) = (new(fixedPart, 0, size), new(movingPart, options.CenterScores ? 0 : 1, size));
            return (index, members) =>
            {
                first.Load(members);
                second.Load(members);
                draws[index] = DrawLine.Of(first.Advance(size), second.Advance(size), first.Terms, second.Terms);

                // A subset that says nothing about the coefficient has 0 / 0, and counts as 0.
                if (draws[index] == default)
                    draws[index] = new DrawLine(0, 0, 1, 0, 0);
            };
        }

        if (SubsetCount(size) > options.Draws)
            Work.ForRanges(draws.Length, BlockDraws, (start, end) => Sample(size, start, end, Visitor()));
        else
            Enumerate(size, Visitor());
        return draws;
    }

    // A subset that says nothing about the coefficient has 0 / 0, and counts as 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Statistic(Subset subset, int size)
    {
        double numerator = subset.Advance(size),
            error = Vectors.Norm(subset.Terms);
        return Math.Abs(numerator) <= negligible ? 0 : numerator / (error > negligible ? error : 0);
    }

    private double SubsetCount(int size)
    {
        double count = 1;
        for (int taken = 0; taken < Math.Min(size, ClusterCount - size) && count <= options.Draws; taken++)
            count = count * (ClusterCount - taken) / (taken + 1);
        return count;
    }

    // Every size takes a prefix of the same permutation, so that differences between sizes are not simulation noise. Each draw
    // starts afresh, so a fixed size gives the same subsets as that size does within a range.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(int largest, int start, int end, Action<int, int[]> visit)
    {
        int[] order = Vectors.Indices(ClusterCount),
            swaps = new int[largest];
        for (int draw = start; draw < end; draw++)
        {
            Work.CheckCancelled();
            var random = new RandomStream(options.Seed, draw);
            for (int at = 0; at < swaps.Length; at++)
            {
                swaps[at] = at + random.NextIndex(order.Length - at);
                (order[at], order[swaps[at]]) = (order[swaps[at]], order[at]);
            }

            visit(draw, order);
            for (int at = swaps.Length - 1; at >= 0; at--)
                (order[at], order[swaps[at]]) = (order[swaps[at]], order[at]);
        }
    }

    private void Enumerate(int size, Action<int, int[]> visit)
    {
        int[] members = Vectors.Indices(size);
        for (int index = 0, count = (int)SubsetCount(size); index < count; index++)
        {
            Work.CheckCancelled();
            visit(index, members);

            // The next subset in lexicographic order: raise the last member that can rise, and put the rest just after it.
            int at = size - 1;
            while (at > 0 && members[at] == ClusterCount - size + at)
                at--;
            for (members[at++]++; at < size; at++)
                members[at] = members[at - 1] + 1;
        }
    }
}
