using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Spatial;

/// <summary>Finds the distinct places among rows and orders them by position alone, so that row order changes nothing.</summary>
internal static class SiteFinder
{
    // Longitudes are rounded to this many decimals, a hundredth of a millimetre, which makes −86.6 and 273.4 the same place.
    private const int LongitudeDigits = 10;

    // Places whose remoteness agrees to this many digits are equally remote.
    private const int RemotenessDigits = 9;

    public static Sites OnPlane(double[][] coordinates, double[]? times)
    {
        if (coordinates.Any(axis => Array.Exists(axis, value => Math.Abs(value) > Tolerances.Largest)))
            throw Guard.Invalid(
                $"A coordinate is beyond {Tolerances.Largest:0e0}, too large to compute distances with. Correct or rescale the coordinates."
            );
        (double[][] places, int[] placeOfRow) = Distinct(coordinates);
        return new Sites
        {
            Geometry = Geometry.Plane,
            Coordinates = places,
            Display = places,
            PlaceOfRow = placeOfRow,
            Times = times,
        };
    }

    public static Sites OnSphere(double[] longitude, double[] latitude, double[]? times)
    {
        static double Wrapped(double degrees) => Math.Round(degrees - 360 * Math.Floor((degrees + 180) / 360), LongitudeDigits);
        double[] wrapped = [.. longitude.Select((degrees, row) => Math.Abs(latitude[row]) == 90 ? 0 : Wrapped(degrees))];

        (double[][] places, int[] placeOfRow) = Distinct([wrapped, latitude]);
        double[][] points = [.. Enumerable.Range(0, 3).Select(_ => new double[places[0].Length])];
        for (int place = 0; place < places[0].Length; place++)
        {
            (double sinLon, double cosLon) = double.SinCosPi(places[0][place] / 180);
            (double sinLat, double cosLat) = double.SinCosPi(places[1][place] / 180);
            points[0][place] = Sites.EarthRadius * cosLat * cosLon;
            points[1][place] = Sites.EarthRadius * cosLat * sinLon;
            points[2][place] = Sites.EarthRadius * sinLat;
        }

        return new Sites
        {
            Geometry = Geometry.Sphere,
            Coordinates = points,
            Display = places,
            PlaceOfRow = placeOfRow,
            Times = times,
        };
    }

    public static Sites InMatrix(DissimilarityMatrix matrix, int[] indexOfRow, double[]? times, double[]? tieBreaker)
    {
        // Places with identical rows are one place. The rest are ordered by how remote they are, which no labelling changes,
        // and equally remote ones, as on a lattice, by the data of their rows.
        double[][] all = matrix.Rows;
        int[] used = [.. indexOfRow.Distinct().Order()];
        var twin = new int[matrix.Size];
        foreach (int place in used)
            twin[place] = Array.Find(used, other => all[place][other] == 0 && all[place].AsSpan().SequenceEqual(all[other]));
        int[] distinct = [.. used.Where(place => twin[place] == place)];
        Dictionary<int, double> remoteness = distinct.ToDictionary(
            place => place,
            place => Vectors.Norm(Vectors.Gather(all[place], distinct))
        );
        var keys = new double[matrix.Size];
        for (int row = 0; tieBreaker is not null && row < indexOfRow.Length; row++)
            keys[twin[indexOfRow[row]]] += tieBreaker[row];
        double most = remoteness.Values.Max();
        int[] places = [.. distinct.OrderBy(place => Math.Round(remoteness[place] / most, RemotenessDigits)).ThenBy(place => keys[place])];
        var rank = new int[matrix.Size];
        for (int at = 0; at < places.Length; at++)
            rank[places[at]] = at;
        return new Sites
        {
            Geometry = Geometry.Matrix,
            Coordinates = [],
            Display = [],
            Matrix = Work.Map(places.Length, at => Vectors.Padded(Vectors.Gather(all[places[at]], places))),
            PlaceOfRow = Array.ConvertAll(indexOfRow, index => rank[twin[index]]),
            Times = times,
        };
    }

    /// <summary>The rows in lexicographic order of the keys.</summary>
    public static int[] SortRows(IReadOnlyList<double[]> keys)
    {
        int[] order = Vectors.Indices(keys[0].Length);
        var values = new double[order.Length];
        void Sort(int start, int end, int depth)
        {
            for (int at = start; at < end; at++)
                values[at] = keys[depth][order[at]];
            values.AsSpan(start..end).Sort(order.AsSpan(start..end));
            for (int first = start, last; depth + 1 < keys.Count && first < end; first = last)
            {
                for (last = first + 1; last < end && values[last] == values[first]; )
                    last++;
                if (last - first > 1)
                    Sort(first, last, depth + 1);
            }
        }

        Sort(0, order.Length, 0);
        Work.CheckCancelled();
        return order;
    }

    private static (double[][] Places, int[] PlaceOfRow) Distinct(double[][] coordinates)
    {
        var firstRows = new List<int>();
        var placeOfRow = new int[coordinates[0].Length];
        foreach (int row in SortRows(coordinates))
        {
            bool same = firstRows.Count > 0;
            foreach (double[] axis in coordinates)
                same = same && axis[row] == axis[firstRows[^1]];
            if (!same)
                firstRows.Add(row);
            placeOfRow[row] = firstRows.Count - 1;
        }

        int[] rows = [.. firstRows];
        return ([.. coordinates.Select(axis => Vectors.Gather(axis, rows))], placeOfRow);
    }
}
