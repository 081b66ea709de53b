using System.Runtime.CompilerServices;
using ClusterInference.Threading;

namespace ClusterInference.Spatial;

/// <summary>For each point of an ordering, finds its nearest points among those before it.</summary>
internal sealed class EarlierNeighbors
{
    private readonly KdTree tree;
    private readonly int[] rankAt;
    private readonly int[] leastRank;

    private EarlierNeighbors(KdTree tree, int[] order)
    {
        (this.tree, rankAt, leastRank) = (tree, new int[order.Length], new int[tree.NodeCount]);
        for (int rank = 0; rank < order.Length; rank++)
            rankAt[order[rank]] = rank;
        Annotate(1, 0, tree.Count);
    }

    /// <summary><paramref name="count"/> ranks for each rank in turn, with −1 where there are too few earlier points.</summary>
    public static int[] Find(KdTree tree, int[] order, int count)
    {
        var finder = new EarlierNeighbors(tree, order);
        int[] found = GC.AllocateUninitializedArray<int>(checked(order.Length * count));
        Work.ForRanges(order.Length, 512, (start, end) =>
        {
            Span<double> squares = stackalloc double[count];
            for (int rank = start; rank < end; rank++)
            {
                Span<int> ranks = found.AsSpan(rank * count, count);
                ranks.Fill(-1);
                squares.Fill(double.PositiveInfinity);
                finder.Search(1, 0, tree.Count, order[rank], ranks, squares);
            }
        });
        return found;
    }

    private int Annotate(int node, int start, int end) =>
        leastRank[node] =
            end - start <= KdTree.LeafSize
                ? rankAt[start..end].Min()
                : Math.Min(Annotate(2 * node, start, (start + end) >>> 1), Annotate(2 * node + 1, (start + end) >>> 1, end));

    // The best so far are kept sorted, nearest first; with some thirty of them insertion beats a heap.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(int node, int start, int end, int position, Span<int> ranks, Span<double> squares)
    {
        int rank = rankAt[position];
        if (leastRank[node] >= rank)
            return;
        if (end - start > KdTree.LeafSize)
        {
            int middle = (start + end) >>> 1;
            double left = tree.SquaredDistanceToNode(position, 2 * node),
                right = tree.SquaredDistanceToNode(position, 2 * node + 1);
            if (right < left && right < squares[^1])
                Search(2 * node + 1, middle, end, position, ranks, squares);
            if (left < squares[^1])
                Search(2 * node, start, middle, position, ranks, squares);
            if (right >= left && right < squares[^1])
                Search(2 * node + 1, middle, end, position, ranks, squares);
            return;
        }

        for (int other = start; other < end; other++)
        {
            if (rankAt[other] >= rank)
                continue;
            double square = tree.SquaredDistance(position, other);
            if (square >= squares[^1])
                continue;
            int at = squares.Length - 1;
            for (; at > 0 && squares[at - 1] > square; at--)
                (squares[at], ranks[at]) = (squares[at - 1], ranks[at - 1]);
            (squares[at], ranks[at]) = (square, rankAt[other]);
        }
    }
}
