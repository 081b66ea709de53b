using ClusterInference.Threading;

namespace ClusterInference.Spatial;

/// <summary>
/// Coordinates for searching, scaled into the unit box and rounded to a fine grid. A change of units then gives the very same
/// numbers, so ties between equally distant places, which lattices are full of, break the same way in metres as in miles.
/// </summary>
internal static class Embedding
{
    // An axis whose squared length is below this share of the first one's holds only rounding.
    private const double LeastAxis = 1e-10;

    private const double Grid = 1L << 36;
    private const int MatrixDimensions = 6;

    public static double[][] Of(Sites sites) => Normalize(sites.Matrix is null ? sites.Coordinates : FastMap(sites.Matrix));

    public static double[][] Normalize(double[][] coordinates)
    {
        double extent = coordinates.Max(axis => axis.Max() - axis.Min());
        return
        [
            .. coordinates.Select(axis =>
                axis.Min() is var least && extent > 0
                    ? Array.ConvertAll(axis, value => Round((value - least) / extent))
                    : new double[axis.Length]
            ),
        ];
    }

    public static double Round(double value) => Math.Round(value * Grid) / Grid;

    // Faloutsos and Lin's FastMap: project on the line through two far-apart places, then repeat on what is left.
    private static double[][] FastMap(double[][] matrix)
    {
        var axes = new List<double[]>();
        double[] Remaining(int from) =>
            [
                .. Enumerable
                    .Range(0, matrix.Length)
                    .Select(to =>
                        matrix[from][to] * matrix[from][to] - axes.Sum(axis => (axis[from] - axis[to]) * (axis[from] - axis[to]))
                    ),
            ];
        static int Farthest(double[] squares) => Array.IndexOf(squares, squares.Max());

        for (double first = 0; axes.Count < MatrixDimensions; )
        {
            Work.CheckCancelled();
            double[] fromA = Remaining(Farthest(Remaining(0))),
                fromB = Remaining(Farthest(fromA));
            double square = fromA.Max();
            if (square <= LeastAxis * first)
                break;
            first = Math.Max(first, square);
            axes.Add([.. fromA.Zip(fromB, (a, b) => (a + square - b) / (2 * Math.Sqrt(square)))]);
        }

        return axes.Count > 0 ? [.. axes] : [new double[matrix.Length]];
    }
}
