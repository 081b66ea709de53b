using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Spatial;

/// <summary>
/// Orders points from coarse to fine: each is, within a factor of 1.2, as far from all earlier ones as any that remains
/// (Guinness's max-min order). Sweeping the tree once per scale takes n log n time and keeps near points near in memory.
/// </summary>
internal static class MaxMinOrder
{
    // An irrational ratio of squared scales, so that no lattice distance falls on a threshold.
    private static readonly double Shrink = Math.Sqrt(0.5) * 0.99;

    /// <summary>The tree's positions in that order. Points that repeat an earlier one come last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Of(KdTree tree)
    {
        var nearest = new Nearest(Vectors.Filled(tree.Count, double.PositiveInfinity));
        var order = new List<int>(tree.Count) { tree.Count / 2 };
        tree.Within(order[0], double.PositiveInfinity, ref nearest);
        int[] waiting = [.. Enumerable.Range(0, tree.Count).Where(position => position != order[0])];
        int remaining = waiting.Length;
        for (double reach = nearest.Squares.Max(); reach > 0; )
        {
            Work.CheckCancelled();
            int kept = 0;
            double threshold = reach * Shrink,
                next = 0;
            for (int at = 0; at < remaining; at++)
            {
                int position = waiting[at];
                if (nearest.Squares[position] >= threshold)
                {
                    order.Add(position);
                    tree.Within(position, reach, ref nearest);
                }
                else
                {
                    waiting[kept++] = position;
                    next = double.MaxNative(next, nearest.Squares[position]);
                }
            }

            (remaining, reach) = (kept, next);
        }

        return [.. order, .. waiting.AsSpan(0, remaining)];
    }

    private readonly record struct Nearest(double[] Squares) : KdTree.IVisitor
    {
        public void Visit(int position, double squaredDistance) => Squares[position] = double.MinNative(Squares[position], squaredDistance);
    }
}
