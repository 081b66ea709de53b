using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Clustering;

/// <summary>
/// Lloyd's iteration on Euclidean coordinates, nG time a round. Under squared distance a cluster's best medoid is the place
/// nearest its mean, so this carries a coarse solution to all places.
/// </summary>
internal sealed class Lloyd(double[][] coordinates, double[] weights)
{
    private const int MaxRounds = 40;

    private readonly double[][] axes = [.. coordinates.Select(Vectors.Padded)];

    /// <summary>Moves the centres, stored one after another, until the cost stalls, and returns the places nearest them.</summary>
    public MedoidSet Refine(double[] centres, double tolerance)
    {
        var owner = new int[weights.Length];
        var nearest = new double[axes[0].Length];
        double cost = Assign(centres, owner, nearest);
        for (int round = 0; round < MaxRounds; round++)
        {
            Work.CheckCancelled();
            MoveToMeans(centres, owner);
            (double before, cost) = (cost, Assign(centres, owner, nearest));
            if (before - cost <= tolerance * cost)
                break;
        }

        int[] medoids = Snap(centres.Length / axes.Length, owner, nearest);
        return new MedoidSet([.. medoids.Order()], Assign(Centres(axes, medoids), owner, nearest));
    }

    public static double[] Centres(double[][] axes, int[] places) => [.. places.SelectMany(place => axes.Select(axis => axis[place]))];

    /// <summary>Each place's nearest medoid.</summary>
    public int[] Owners(int[] medoids)
    {
        var owner = new int[weights.Length];
        Assign(Centres(axes, medoids), owner, new double[axes[0].Length]);
        return owner;
    }

    private static int[] Snap(int count, int[] owner, double[] nearest)
    {
        int[] medoids = [.. Enumerable.Repeat(-1, count)];
        for (int place = 0; place < owner.Length; place++)
        {
            ref int medoid = ref medoids[owner[place]];
            if (medoid < 0 || nearest[place] < nearest[medoid])
                medoid = place;
        }

        // A centre that lost all its places restarts at the worst-served one.
        for (int empty; (empty = Array.IndexOf(medoids, -1)) >= 0; )
            medoids[empty] = Enumerable.Range(0, owner.Length).Except(medoids).MaxBy(place => nearest[place]);
        return medoids;
    }

    private double Assign(double[] centres, int[] owner, double[] nearest)
    {
        Lanes.Run(new AssignJob(axes, centres, owner, nearest));
        return Vectors.Dot(weights, nearest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveToMeans(double[] centres, int[] owner)
    {
        int dimensions = axes.Length;
        double[] sums = new double[centres.Length],
            totals = new double[centres.Length / dimensions];
        for (int place = 0; place < owner.Length; place++)
        {
            totals[owner[place]] += weights[place];
            for (int d = 0; d < dimensions; d++)
                sums[owner[place] * dimensions + d] += weights[place] * axes[d][place];
        }

        for (int at = 0; at < centres.Length; at++)
            centres[at] = totals[at / dimensions] > 0 ? sums[at] / totals[at / dimensions] : centres[at];
    }

    private readonly struct AssignJob(double[][] axes, double[] centres, int[] owner, double[] nearest) : IVectorJob
    {
        void IVectorJob.Run<T>() => NearestCenters.Find<T>(axes, centres, owner, nearest);
    }
}
