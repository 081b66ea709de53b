using System.Runtime.CompilerServices;
using ClusterInference.Numerics;

namespace ClusterInference.Clustering;

/// <summary>Each place's nearest two medoids, as squared dissimilarities, and the places in order of their clusters.</summary>
internal sealed class Assignment(PlaceSet places, int clusterCount)
{
    private readonly int[] owner = new int[places.Count];

    public double[] Nearest { get; } = new double[Vectors.RoundUp(places.Count)];

    public double[] Second { get; } = new double[Vectors.RoundUp(places.Count)];

    public double FarthestSecond { get; private set; }

    public int[] ByCluster { get; } = new int[places.Count];

    /// <summary>Where each cluster's places end in <see cref="ByCluster"/>.</summary>
    public int[] ClusterEnds { get; } = new int[clusterCount];

    public double Cost { get; private set; }

    public ReadOnlySpan<int> Members(int cluster) => ByCluster.AsSpan((cluster == 0 ? 0 : ClusterEnds[cluster - 1])..ClusterEnds[cluster]);

    /// <param name="rows">Each medoid's squared dissimilarity to every place.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(double[][] rows)
    {
        Lanes.Run(new FindJob(this, rows));
        (int[] ends, int[] order, int[] owners) = (ClusterEnds, ByCluster, owner);
        Array.Clear(ends);
        foreach (int cluster in owners)
            ends[cluster]++;
        for (int cluster = 0, start = 0; cluster < ends.Length; cluster++)
            (ends[cluster], start) = (start, start + ends[cluster]);
        for (int place = 0; place < owners.Length; place++)
            order[ends[owners[place]]++] = place;
        Cost = Vectors.Dot(places.Weights, Nearest);
    }

    private readonly struct FindJob(Assignment assignment, double[][] rows) : IVectorJob
    {
        void IVectorJob.Run<T>() =>
            assignment.FarthestSecond = NearestCenters.Find<T>(rows, assignment.Nearest, assignment.Second, assignment.owner);
    }
}
