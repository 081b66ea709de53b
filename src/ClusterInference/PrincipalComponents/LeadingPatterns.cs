using System.Runtime.CompilerServices;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.PrincipalComponents;

/// <summary>
/// The leading eigenvectors of the doubly demeaned correlation matrix exp(−c·d) of the cells, by a block Krylov method: the best
/// approximations within the span of some starts and their repeated products with the matrix.
/// </summary>
internal sealed class LeadingPatterns
{
    // A symmetric map has repeated eigenvalues, and a block of this width finds up to as many copies of each.
    private const int BlockWidth = 4;

    // A span of this many times the vectors wanted, plus the second number, gives them to about six digits.
    private const int SpanPerVector = 3,
        SpareSpan = 36;

    private const int Parts = 8;

    private readonly CellMap map;

    // The strict lower triangle of the correlations; the orthonormal span, whose first vector is the constant; and the others' products.
    private readonly double[][] correlations;
    private readonly List<double[]> span;
    private readonly List<double[]> products = [];
    private readonly RandomStream random = new(RandomStream.DefaultSeed);

    public LeadingPatterns(CellMap map, double decay)
    {
        (this.map, span) = (map, [Vectors.Filled(map.Count, 1 / Math.Sqrt(map.Count))]);
        correlations = new double[map.Count][];
        Work.ForBatched(map.Count, cell => correlations[cell] = Correlations(map.Distances[cell], decay));
    }

    /// <summary>Orthonormal patterns of mean zero with an entry per place, the broadest first. A later call builds on an earlier one.</summary>
    public double[][] Find(int count)
    {
        while (products.Count < Math.Min(map.Count - 1, SpanPerVector * count + SpareSpan))
            Extend();

        double[][] basis = [.. span.Skip(1)];
        double[][] projected = Vectors.Symmetric([.. products.Select((product, a) => Vectors.Multiply(basis[..(a + 1)], product))]);
        Spectrum spectrum = Spectrum.Of(projected);
        IEnumerable<double[]> onPlaces = Enumerable
            .Range(0, basis.Length)
            .OrderByDescending(j => spectrum.Values[j])
            .Take(count)
            .Select(j => Vectors.Gather(Vectors.Combine(basis, spectrum.Directions[j], map.Count), map.Cells.Codes));

        // Cells differ in size by a place, so the patterns are made exactly orthonormal once more on the places.
        double[] constant = Vectors.Filled(map.Sites.PlaceCount, 1);
        return LinearModel.Of(constant, onPlaces.Prepend(constant)).Scores.Basis()[1..];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Correlations(double[] distances, double decay)
    {
        double[] row = Vectors.Uninitialized(distances.Length);
        for (int at = 0; at < row.Length; at++)
            row[at] = Math.Exp(-decay * distances[at]);
        return row;
    }

    private void Extend()
    {
        int first = span.Count;
        for (int next = products.Count - BlockWidth; span.Count < Math.Min(map.Count, first + BlockWidth); next++)
        {
            // The first block starts at random, and so does a direction whose product adds nothing new.
            bool added = next >= 0 && TryAdd(products[next]);
            while (!added)
                added = TryAdd(random.Normals(map.Count));
        }

        double[][] block = [.. span.Skip(first)];
        double[][][] parts = Work.Map(Parts, part => Multiply(part, block));
        products.AddRange(block.Select((_, j) => parts.Select(part => part[j]).Aggregate(Vectors.Sum)));
    }

    private bool TryAdd(double[] vector)
    {
        // Projecting twice keeps the span orthogonal to rounding.
        double[][] known = [.. span];
        double[] left = Vectors.Less(vector, known, Vectors.Multiply(known, vector));
        left = Vectors.Less(left, known, Vectors.Multiply(known, left));
        if (!(Vectors.Norm(left) > Tolerances.Collinear * Vectors.Norm(vector)))
            return false;
        span.Add(Vectors.Scaled(left, 1 / Vectors.Norm(left)));
        return true;
    }

    /// <summary>Some rows' part of the matrix times each vector. A row of the triangle serves as a column too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Multiply(int part, double[][] vectors)
    {
        double[][] results = Array.ConvertAll(vectors, _ => new double[map.Count]);
        for (int cell = part; cell < map.Count; cell += Parts)
        {
            double[] row = correlations[cell];
            for (int j = 0; j < vectors.Length; j++)
            {
                results[j][cell] += Vectors.Dot(row, vectors[j]) + vectors[j][cell];
                Vectors.AddScaled(results[j].AsSpan(0, cell), vectors[j][cell], row);
            }
        }

        return results;
    }
}
