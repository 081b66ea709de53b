using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Clustering;

/// <summary>
/// Summarises many places by a few weighted cell means. The cell with the largest sum of squares is split first, so remote
/// places, which dominate a squared cost, keep cells of their own. It takes n log(cells) time.
/// </summary>
internal static class Coarsening
{
    public static (double[][] Axes, double[] Weights) Summarize(double[][] axes, double[] weights, int cellCount)
    {
        int[] order = Vectors.Indices(weights.Length);
        List<Cell> cells = [Measure(axes, weights, order, 0, order.Length)];
        while (cells.Count < cellCount && cells.MaxBy(cell => cell.Spread) is { Spread: > 0 } widest)
        {
            Work.CheckCancelled();
            int middle = Split(axes[widest.Axis], widest.Mean[widest.Axis], order, widest.Start, widest.End);
            cells.Remove(widest);
            if (middle == widest.Start || middle == widest.End)
                cells.Add(widest with { Spread = 0 });
            else
                cells.AddRange(Measure(axes, weights, order, widest.Start, middle), Measure(axes, weights, order, middle, widest.End));
        }

        cells.Sort((a, b) => a.Start.CompareTo(b.Start));
        return ([.. axes.Select((_, d) => cells.Select(cell => cell.Mean[d]).ToArray())], [.. cells.Select(cell => cell.Weight)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Split(double[] axis, double at, int[] order, int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            if (axis[order[i]] < at)
                (order[i], order[start], start) = (order[start], order[i], start + 1);
        }

        return start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Cell Measure(double[][] axes, double[] weights, int[] order, int start, int end)
    {
        double[] mean = new double[axes.Length],
            spread = new double[axes.Length];
        double total = 0;
        for (int d = 0; d < axes.Length; d++)
        {
            double origin = axes[d][order[start]],
                sum = 0,
                squares = total = 0;
            for (int i = start; i < end; i++)
            {
                double weight = weights[order[i]],
                    gap = axes[d][order[i]] - origin;
                (total, sum, squares) = (total + weight, sum + weight * gap, squares + weight * gap * gap);
            }

            (mean[d], spread[d]) = (origin + sum / total, squares - sum * sum / total);
        }

        return new Cell(start, end, total, mean, spread.Sum(), Array.IndexOf(spread, spread.Max()));
    }

    private sealed record Cell(int Start, int End, double Weight, double[] Mean, double Spread, int Axis);
}
