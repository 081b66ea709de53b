using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>
/// The system S of <see cref="SecondarySystem"/>, written out, for data like workers and firms: one large secondary effect, of which each
/// primary level meets few, and perhaps some small ones such as years. Then S = [L B; B′ E]. L is the Laplacian of the graph in which a
/// worker who was at the firms a and b links them with the weight C_a C_b / N, and B and E are dense but narrow. A product with S
/// costs no pass over the rows, and the graph gives a preconditioner that sees how thinly its regions are joined.
/// </summary>
internal sealed class MobilitySystem
{
    // The most levels that the small effects may have together, and the most links or entries of B for each row of the data.
    private const int MostSmallLevels = 256,
        MostLinksPerRow = 4,
        MostBorderPerRow = 8;

    // The coarse system stays within a core's cache.
    private const int MostGroups = 400;

    // A coarse unknown is redundant when its pivot is below this share of its diagonal. Dropping one can only slow the iteration.
    private const double RedundantPivot = 1e-8;

    private readonly WeightedGraph graph;
    private readonly int large;

    // S's columns for the small effects' levels: B above E.
    private readonly double[][] border;

    // 1 / S's diagonal; and for each level its unknown in the coarse system P′SP, or −1. A grounded level is in neither, and stays zero.
    private readonly double[] scale;
    private readonly int[] coarseOf;
    private readonly double[][] coarseFactor;

    private MobilitySystem(Absorber absorber, int large, bool[] grounded)
    {
        (this.large, graph, border) = (large, Links(absorber, large), Border(absorber, large));
        double Diagonal(int level) => level < large ? graph.Degrees[level] : absorber.SecondaryWeights[level];
        scale = [.. grounded.Select((isGrounded, level) => isGrounded || Diagonal(level) == 0 ? 0 : 1 / Diagonal(level))];

        (int[] groupOf, int groups) = graph.Aggregate(MostGroups);
        coarseOf =
        [
            .. grounded.Select(
                (isGrounded, level) =>
                    isGrounded ? -1
                    : level < large ? groupOf[level]
                    : groups + level - large
            ),
        ];
        coarseFactor = Coarse(groups);
        double Size(int unknown) => unknown < groups ? coarseFactor[unknown][unknown] : absorber.SecondaryWeights[large + unknown - groups];
        double[] sizes = [.. Enumerable.Range(0, coarseFactor.Length).Select(Size)];
        Triangular.Cholesky(coarseFactor, unknown => RedundantPivot * sizes[unknown]);
    }

    /// <summary>Null if the effects have another form.</summary>
    /// <param name="absorber">The effects.</param>
    /// <param name="grounded">For each secondary level, whether it is the redundant one of its connected set.</param>
    public static MobilitySystem? For(Absorber absorber, bool[] grounded)
    {
        int large = absorber.LayerOfLevel.AsSpan().Count(0);
        long small = grounded.Length - large,
            rows = absorber.Primary.RowCount,
            links = 0;
        if (absorber.Cross.Length > 1 || absorber.Secondary.Any(layer => layer.Loadings is not null))
            return null;
        for (int group = 0; group < absorber.Primary.ClusterCount; group++)
        {
            long met = CountBelow(absorber.Cross[0].Levels(group), large);
            links += met * (met - 1) / 2;
        }

        bool isSparse = small <= MostSmallLevels && small * large <= MostBorderPerRow * rows && links <= MostLinksPerRow * rows;
        return isSparse ? new MobilitySystem(absorber, large, grounded) : null;
    }

    public double[] Multiply(double[] vector)
    {
        double[] result = Vectors.Uninitialized(vector.Length);
        graph.Laplacian(vector, result);
        for (int j = 0; j < border.Length; j++)
        {
            result[large + j] = Vectors.Dot(border[j], vector);
            Vectors.AddScaled(result.AsSpan(0, large), vector[large + j], border[j]);
        }

        return result;
    }

    /// <summary>D⁻¹r + P(P′SP)⁻¹P′r. The diagonal D evens out the levels, and the coarse solve moves whole regions at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Precondition(double[] residual)
    {
        double[] coarse = Triangular.SolveNormal(coarseFactor, Restrict(residual, coarseFactor.Length)),
            result = Vectors.Times(residual, scale);
        for (int level = 0; level < result.Length; level++)
            result[level] += coarseOf[level] < 0 ? 0 : coarse[coarseOf[level]];
        return result;
    }

    /// <summary>A primary level lists the large effect's levels first.</summary>
    private static int CountBelow(ReadOnlySpan<int> levels, int large)
    {
        int count = 0;
        while (count < levels.Length && levels[count] < large)
            count++;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WeightedGraph Links(Absorber absorber, int large)
    {
        var edges = new List<(int, int, double)>();
        for (int group = 0; group < absorber.Primary.ClusterCount; group++)
        {
            ReadOnlySpan<int> levels = absorber.Cross[0].Levels(group);
            ReadOnlySpan<double> weights = absorber.Cross[0].Weights(group);
            for (int a = CountBelow(levels, large) - 1; a > 0; a--)
            {
                for (int b = 0; b < a; b++)
                    edges.Add((levels[a], levels[b], weights[a] / absorber.PrimaryWeights[group] * weights[b]));
            }
        }

        return new WeightedGraph(large, edges);
    }

    /// <summary>The small effects' columns of D₂′WD₂ − C′N⁻¹C.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Border(Absorber absorber, int large)
    {
        int count = absorber.SecondaryWeights.Length,
            width = Vectors.RoundUp(count - large);
        if (width == 0)
            return [];
        double[][] rows = [.. Enumerable.Range(0, count).Select(_ => new double[width])];
        foreach (Layer small in absorber.Secondary[1..])
        {
            foreach (Layer any in absorber.Secondary)
            {
                for (int row = 0; row < small.Codes.Length; row++)
                    rows[any.Codes[row]][small.Codes[row] - large] += absorber.Weights?[row] ?? 1;
            }
        }

        var shares = new double[width];
        for (int group = 0; group < absorber.Primary.ClusterCount; group++)
        {
            ReadOnlySpan<int> levels = absorber.Cross[0].Levels(group);
            ReadOnlySpan<double> weights = absorber.Cross[0].Weights(group);
            Array.Clear(shares);
            for (int at = CountBelow(levels, large); at < levels.Length; at++)
                shares[levels[at] - large] = weights[at] / absorber.PrimaryWeights[group];
            for (int at = 0; at < levels.Length; at++)
                Vectors.AddScaled(rows[levels[at]], -weights[at], shares);
        }

        return Vectors.Transpose(rows)[..(count - large)];
    }

    /// <summary>P′v: the sums over the coarse unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Restrict(double[] vector, int unknowns)
    {
        var sums = new double[unknowns];
        for (int level = 0; level < vector.Length; level++)
        {
            if (coarseOf[level] >= 0)
                sums[coarseOf[level]] += vector[level];
        }

        return sums;
    }

    /// <summary>The lower triangle of P′SP. Only the links that leave a group count, so nothing cancels.</summary>
    private double[][] Coarse(int groups)
    {
        int unknowns = groups + border.Length;
        double[][] lower = [.. Enumerable.Range(1, groups).Select(length => new double[length])];
        for (int level = 0; level < large; level++)
        {
            int own = coarseOf[level];
            ReadOnlySpan<int> neighbors = own < 0 ? [] : graph.Neighbors(level);
            for (int at = 0; at < neighbors.Length; at++)
            {
                (int other, double weight) = (coarseOf[neighbors[at]], graph.Weights(level)[at]);
                if (other != own)
                    lower[own][own] += weight;
                if (other >= 0 && other < own)
                    lower[own][other] -= weight;
            }
        }

        return [.. lower, .. border.Select((column, j) => coarseOf[large + j] < 0 ? new double[unknowns] : Restrict(column, unknowns))];
    }
}
