using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Numerics;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.PrincipalComponents;

/// <summary>
/// The places as m cells with the distances between them. Up to a limit each place is a cell. Beyond, the map is halved again and
/// again into compact cells of nearly equal counts, so that no work grows with the square of the places.
/// </summary>
internal sealed class CellMap
{
    /// <summary>The distances between this many cells take 67 MB.</summary>
    public const int MostCells = 4_096;

    // Two points of a disc or a square lie this share of their root mean square distance apart, on average.
    private const double MeanOverRootMeanSquare = 0.9;

    /// <param name="sites">The places.</param>
    /// <param name="mostCells">A power of two. A matrix is never coarsened: it is in memory already.</param>
    public CellMap(Sites sites, int mostCells = MostCells)
    {
        Sites = sites;
        bool isExact = sites.PlaceCount <= mostCells || sites.Matrix is not null;
        Cells = isExact ? new Partition(Vectors.Indices(sites.PlaceCount), sites.PlaceCount) : Halve(sites.Embedding, mostCells);

        double[] sizes = Sizes = [.. Cells.Sizes.Select(size => (double)size)];
        double[][] centres = [.. sites.Coordinates.Select(axis => Vectors.Over(Cells.Sum(axis), sizes))];
        Sites ofCells = isExact ? sites : sites with { Coordinates = centres };
        Distances = new double[Count][];
        Work.ForBatched(Count, cell => Distances[cell] = DistancesToEarlier(ofCells, cell));
        Widths = isExact ? new double[Count] : MeanDistancesWithin(centres);
    }

    public Sites Sites { get; }

    /// <summary>Each place's cell.</summary>
    public Partition Cells { get; }

    public int Count => Cells.ClusterCount;

    /// <summary>The places in each cell.</summary>
    public double[] Sizes { get; }

    /// <summary>The strict lower triangle of the distances between the cells' centres, by rows.</summary>
    public double[][] Distances { get; }

    /// <summary>The mean distance between two places of a cell.</summary>
    public double[] Widths { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] DistancesToEarlier(Sites cells, int cell)
    {
        double[] row = Vectors.Uninitialized(cell);
        for (int other = 0; other < cell; other++)
            row[other] = cells.Distance(cell, other);
        return row;
    }

    private static Partition Halve(double[][] axes, int cellCount)
    {
        int[] order = Vectors.Indices(axes[0].Length);
        var cells = new int[order.Length];
        void Split(int start, int end, int firstCell, int count)
        {
            Work.CheckCancelled();
            int[] places = order[start..end];
            if (count == 1)
            {
                Array.ForEach(places, place => cells[place] = firstCell);
                return;
            }

            double[] widest = axes.Select(axis => Vectors.Gather(axis, places)).MaxBy(values => values.Max() - values.Min())!;
            widest.AsSpan().Sort(order.AsSpan(start..end));
            Split(start, (start + end) / 2, firstCell, count / 2);
            Split((start + end) / 2, end, firstCell + count / 2, count / 2);
        }

        Split(0, order.Length, 0, cellCount);
        return new Partition(cells, cellCount);
    }

    // The mean squared distance of distinct pairs is 2 / (size − 1) times the sum of squared distances to the centre.
    private double[] MeanDistancesWithin(double[][] centres)
    {
        var squares = new double[Count];
        foreach ((double[] axis, double[] centre) in Sites.Coordinates.Zip(centres))
        {
            double[] offsets = Vectors.Difference(axis, Vectors.Gather(centre, Cells.Codes));
            Vectors.AddScaled(squares, 1, Cells.Sum(offsets, offsets));
        }

        return [.. squares.Zip(Sizes, (sum, size) => MeanOverRootMeanSquare * Math.Sqrt(2 * sum / Math.Max(1, size - 1)))];
    }
}
