using System.Runtime.CompilerServices;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.PrincipalComponents;

/// <summary>Sums over all pairs of places under the correlations K_c = exp(−c·d), for many c in one pass over the pairs of cells.</summary>
internal sealed class ExponentialForms
{
    // Rows of the triangle are dealt to this many parts, whatever the number of threads.
    private const int Parts = 8;

    private readonly CellMap map;
    private readonly DistanceGrid grid;

    // The share of the pairs of distinct places at each knot.
    private readonly double[] pairShares;

    public ExponentialForms(CellMap map)
    {
        (this.map, grid) = (map, new DistanceGrid(map));
        double[] counts = Work.Map(Parts, CountPairs).Aggregate(Vectors.Sum);
        pairShares = Vectors.Scaled(counts, 1 / counts.Sum());
    }

    /// <summary>The c at which the correlation of two distinct places has a given average.</summary>
    public double DecayFor(double average)
    {
        // The average falls with c, so bisection on log c between the grid's ends finds it.
        (double low, double high) = (Math.Log(0.01 / grid.Knots[^1]), Math.Log(100 / grid.Knots[0]));
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Vectors.Dot(pairShares, grid.Correlations(Math.Exp(middle))) > average ? (middle, high) : (low, middle);
        }

        return Math.Exp(low);
    }

    /// <summary>For each c, the p × p matrix W′K_cW.</summary>
    /// <param name="forms">The p columns of W, with an entry per place.</param>
    /// <param name="decays">The values of c.</param>
    public double[][][] Covariances(double[][] forms, double[] decays)
    {
        double[][] sums = Vectors.Transpose(Array.ConvertAll(forms, form => map.Cells.Sum(form)));
        double[][] correlations = Array.ConvertAll(decays, grid.Correlations);
        double[][][] parts = Work.Map(Parts, part => Half(part, forms, sums, correlations));

        int width = forms.Length;
        double[][] Whole(int decay)
        {
            double[] half = parts.Select(part => part[decay]).Aggregate(Vectors.Sum);
            return [.. forms.Select((_, a) => forms.Select((_, b) => half[a * width + b] + half[b * width + a]).ToArray())];
        }

        return [.. Enumerable.Range(0, decays.Length).Select(Whole)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] CountPairs(int part)
    {
        var counts = new double[grid.Knots.Length];
        double[] sizes = map.Sizes;
        for (int cell = part; cell < map.Count; cell += Parts)
        {
            Work.CheckCancelled();
            double[] distances = map.Distances[cell];
            for (int other = 0; other <= cell; other++)
            {
                (int knot, double share) = grid.Locate(other < cell ? distances[other] : map.Widths[cell]);
                double pairs = sizes[cell] * (other < cell ? sizes[other] : (sizes[cell] - 1) / 2);
                counts[knot] += (1 - share) * pairs;
                counts[knot + 1] += share * pairs;
            }
        }

        return counts;
    }

    /// <summary>
    /// For each c, some cells' part of a matrix H, by rows, with W′K_cW = H + H′. With s the cells' sums of W, cell i adds
    /// s_i (Σ_{j&lt;i} k_ij s_j)′ and half of its own block k s_i s_i′ + (1 − k) W_i′W_i, where k is the correlation at its width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Half(int part, double[][] forms, double[][] sums, double[][] correlations)
    {
        int width = forms.Length;
        double[][] halves = Array.ConvertAll(correlations, _ => new double[width * width]);
        double[] atKnots = new double[grid.Knots.Length * width],
            reached = new double[width];
        for (int cell = part; cell < map.Count; cell += Parts)
        {
            Work.CheckCancelled();
            int[] met = SumByDistance(cell, sums, atKnots);
            double[][] byForm = [.. Enumerable.Range(0, width).Select(a => Array.ConvertAll(met, knot => atKnots[knot * width + a]))];
            double[] own =
            [
                .. Vectors.Gram(Array.ConvertAll(forms, form => Vectors.Gather(form, map.Cells.Members[cell]))).SelectMany(row => row),
            ];
            (int knot, double share) = grid.Locate(map.Widths[cell]);
            foreach ((double[] half, double[] correlation) in halves.Zip(correlations))
            {
                double within = double.Lerp(correlation[knot], correlation[knot + 1], share);
                ReadOnlySpan<double> atMet = met.Length == 0 ? [] : correlation.AsSpan(met[0], met.Length);
                for (int a = 0; a < width; a++)
                    reached[a] = Vectors.Dot(byForm[a], atMet) + within / 2 * sums[cell][a];
                for (int a = 0; a < width; a++)
                    Vectors.AddScaled(half.AsSpan(a * width, width), sums[cell][a], reached);
                Vectors.AddScaled(half, (1 - within) / 2, own);
            }
        }

        return halves;
    }

    /// <summary>Adds up the earlier cells' sums by their distance from one cell, a row for each knot.</summary>
    /// <returns>The run of knots that they fell on.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] SumByDistance(int cell, double[][] sums, double[] atKnots)
    {
        double[] distances = map.Distances[cell];
        int width = sums[0].Length;
        (int first, int last) = (int.MaxValue, -1);
        Array.Clear(atKnots);
        for (int other = 0; other < distances.Length; other++)
        {
            (int knot, double share) = grid.Locate(distances[other]);
            (first, last) = (Math.Min(first, knot), Math.Max(last, knot + 1));
            Vectors.AddScaled(atKnots.AsSpan(knot * width, width), 1 - share, sums[other]);
            Vectors.AddScaled(atKnots.AsSpan((knot + 1) * width, width), share, sums[other]);
        }

        return last < 0 ? [] : [.. Enumerable.Range(first, last - first + 1)];
    }
}
