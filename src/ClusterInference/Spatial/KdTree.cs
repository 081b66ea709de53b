using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Spatial;

/// <summary>
/// A balanced k-d tree (Bentley) with a bounding box per node. Points are known by their position in <see cref="Order"/>, in
/// which near points are mostly adjacent. Node i has the children 2i and 2i + 1, which halve its range of positions.
/// </summary>
internal sealed class KdTree
{
    public const int LeafSize = 16;

    private readonly int dimensions;
    private readonly double[] points;
    private readonly double[] boxes;

    public KdTree(double[][] coordinates)
    {
        dimensions = coordinates.Length;
        Order = Vectors.Indices(coordinates[0].Length);
        points = new double[(long)Count * dimensions];
        for (int d = 0; d < dimensions; d++)
        {
            for (int i = 0; i < Count; i++)
                points[i * dimensions + d] = coordinates[d][i];
        }

        NodeCount = 2 * (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(Count / LeafSize + 1));
        boxes = new double[2L * dimensions * NodeCount];
        Build(1, 0, Count, new double[Count]);
    }

    /// <summary>The caller's index of the point at each position.</summary>
    public int[] Order { get; }

    public int Count => Order.Length;

    public int NodeCount { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistance(int a, int b)
    {
        double sum = 0;
        for (int d = 0; d < dimensions; d++)
        {
            double gap = points[a * dimensions + d] - points[b * dimensions + d];
            sum += gap * gap;
        }

        return sum;
    }

    /// <summary>The squared distance from a point to a node's box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistanceToNode(int position, int node)
    {
        double sum = 0;
        for (int d = 0, at = 2 * dimensions * node; d < dimensions; d++, at += 2)
        {
            double value = points[position * dimensions + d];
            double gap = value - double.MinNative(double.MaxNative(value, boxes[at]), boxes[at + 1]);
            sum += gap * gap;
        }

        return sum;
    }

    /// <summary>Visits every point within a distance of the one at a position, itself included.</summary>
    public void Within<TVisitor>(int position, double squaredRadius, ref TVisitor visitor)
        where TVisitor : struct, IVisitor => Within(1, 0, Count, position, squaredRadius, ref visitor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Within<TVisitor>(int node, int start, int end, int position, double squaredRadius, ref TVisitor visitor)
        where TVisitor : struct, IVisitor
    {
        while (end - start > LeafSize)
        {
            int middle = (start + end) >>> 1;
            if (SquaredDistanceToNode(position, 2 * node) <= squaredRadius)
            {
                if (SquaredDistanceToNode(position, 2 * node + 1) <= squaredRadius)
                    Within(2 * node + 1, middle, end, position, squaredRadius, ref visitor);
                (node, end) = (2 * node, middle);
            }
            else if (SquaredDistanceToNode(position, 2 * node + 1) <= squaredRadius)
            {
                (node, start) = (2 * node + 1, middle);
            }
            else
            {
                return;
            }
        }

        for (int other = start; other < end; other++)
        {
            double square = SquaredDistance(position, other);
            if (square <= squaredRadius)
                visitor.Visit(other, square);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Build(int node, int start, int end, double[] scratch)
    {
        int widest = 0;
        Span<double> box = boxes.AsSpan(2 * dimensions * node, 2 * dimensions);
        for (int d = 0; d < dimensions; d++)
        {
            double least = double.PositiveInfinity,
                most = double.NegativeInfinity;
            for (int i = start; i < end; i++)
                (least, most) = (double.MinNative(least, points[i * dimensions + d]), double.MaxNative(most, points[i * dimensions + d]));
            (box[2 * d], box[2 * d + 1]) = (least, most);
            widest = most - least > box[2 * widest + 1] - box[2 * widest] ? d : widest;
        }

        if (end - start <= LeafSize)
            return;
        int middle = (start + end) >>> 1;
        for (int i = start; i < end; i++)
            scratch[i] = points[i * dimensions + widest];
        double median = Selection.Smallest(scratch.AsSpan(start..end), middle - start);

        // Three-way split: the points equal to the median end up around the middle, on whichever side has room.
        for (int low = start, at = start, high = end; at < high; )
        {
            double value = points[at * dimensions + widest];
            if (value < median)
                Swap(low++, at++);
            else if (value > median)
                Swap(at, --high);
            else
                at++;
        }

        if (end - start > Work.BlockRows)
        {
            BuildHalves(node, start, end, scratch);
            return;
        }

        Build(2 * node, start, middle, scratch);
        Build(2 * node + 1, middle, end, scratch);
    }

    private void BuildHalves(int node, int start, int end, double[] scratch)
    {
        int middle = (start + end) >>> 1;
        Work.For(2, half => Build(2 * node + half, half == 0 ? start : middle, half == 0 ? middle : end, scratch));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Swap(int a, int b)
    {
        (Order[a], Order[b]) = (Order[b], Order[a]);
        for (int d = 0; d < dimensions; d++)
            (points[a * dimensions + d], points[b * dimensions + d]) = (points[b * dimensions + d], points[a * dimensions + d]);
    }

    internal interface IVisitor
    {
        void Visit(int position, double squaredDistance);
    }
}
