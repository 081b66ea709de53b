using System.Runtime.CompilerServices;

namespace ClusterInference.Numerics;

/// <summary>An undirected graph with positive weights W, by rows. Its Laplacian is L = diag(degrees) − W.</summary>
internal sealed class WeightedGraph
{
    private readonly int[] starts,
        neighbors;
    private readonly double[] weights;

    /// <summary>Each edge is given once, in either direction. Repeats add up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WeightedGraph(int count, List<(int A, int B, double Weight)> edges)
    {
        (starts, neighbors, weights, Degrees) = (
            new int[count + 1],
            new int[2 * edges.Count],
            new double[2 * edges.Count],
            new double[count]
        );
        var ends = new int[count + 1];
        foreach ((int a, int b, _) in edges)
        {
            ends[a + 1]++;
            ends[b + 1]++;
        }

        for (int node = 1; node <= count; node++)
            ends[node] += ends[node - 1];
        foreach ((int a, int b, double weight) in edges)
        {
            (neighbors[ends[a]], weights[ends[a]++]) = (b, weight);
            (neighbors[ends[b]], weights[ends[b]++]) = (a, weight);
        }

        // Each row's repeats are merged in place. A neighbour's place is in this row if it is not before the row's start.
        int[] placeOf = [.. Enumerable.Repeat(-1, count)];
        for (int node = 0, read = 0, write = 0; node < count; starts[++node] = write)
        {
            for (; read < ends[node]; read++)
            {
                (int other, double weight) = (neighbors[read], weights[read]);
                Degrees[node] += weight;
                if (placeOf[other] < starts[node])
                {
                    (placeOf[other], neighbors[write], weights[write]) = (write, other, 0);
                    write++;
                }

                weights[placeOf[other]] += weight;
            }
        }
    }

    public int Count => Degrees.Length;

    public double[] Degrees { get; }

    public ReadOnlySpan<int> Neighbors(int node) => neighbors.AsSpan(starts[node]..starts[node + 1]);

    public ReadOnlySpan<double> Weights(int node) => weights.AsSpan(starts[node]..starts[node + 1]);

    /// <summary>result = L · vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Laplacian(ReadOnlySpan<double> vector, Span<double> result)
    {
        (int[] others, double[] links, int[] first, double[] degrees) = (neighbors, weights, starts, Degrees);
        for (int node = 0, at = 0; node < degrees.Length; node++)
        {
            double sum = 0;
            for (int end = first[node + 1]; at < end; at++)
                sum += links[at] * vector[others[at]];
            result[node] = degrees[node] * vector[node] - sum;
        }
    }

    /// <summary>
    /// Groups closely linked nodes, by pairing each with its heaviest neighbour and repeating that on the pairs, until there are at most
    /// so many groups. A part of the graph that has shrunk to one node before then is left out, with the group −1.
    /// </summary>
    public (int[] GroupOf, int Count) Aggregate(int most)
    {
        int[] groupOf = Vectors.Indices(Count);
        WeightedGraph graph = this;
        while (graph.Count > most)
        {
            (int[] pairOf, int pairs) = graph.Pair();
            groupOf = Array.ConvertAll(groupOf, group => group < 0 ? -1 : pairOf[group]);
            graph = graph.Contract(pairOf, pairs);
        }

        return (groupOf, graph.Count);
    }

    /// <summary>A node whose neighbours are all taken joins the heaviest one's pair, so each round at least halves the graph.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] PairOf, int Count) Pair()
    {
        int[] pairOf = [.. Enumerable.Repeat(-1, Count)];
        int pairs = 0;
        for (int node = 0; node < Count; node++)
        {
            (int free, int any) = (-1, -1);
            for (int at = starts[node]; pairOf[node] < 0 && at < starts[node + 1]; at++)
            {
                any = any < 0 || weights[at] > weights[any] ? at : any;
                free = pairOf[neighbors[at]] < 0 && (free < 0 || weights[at] > weights[free]) ? at : free;
            }

            if (free >= 0)
                pairOf[node] = pairOf[neighbors[free]] = pairs++;
            else if (any >= 0)
                pairOf[node] = pairOf[neighbors[any]];
        }

        return (pairOf, pairs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private WeightedGraph Contract(int[] groupOf, int count)
    {
        var edges = new List<(int, int, double)>(starts[^1] / 2);
        for (int node = 0; node < Count; node++)
        {
            for (int at = starts[node]; at < starts[node + 1]; at++)
            {
                if (groupOf[node] < groupOf[neighbors[at]])
                    edges.Add((groupOf[node], groupOf[neighbors[at]], weights[at]));
            }
        }

        return new WeightedGraph(count, edges);
    }
}
