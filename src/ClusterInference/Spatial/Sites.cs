using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.Spatial;

/// <summary>The distinct places of a sample in a canonical order, with each row's place and time.</summary>
internal sealed record Sites
{
    public const double EarthRadius = 6371.0088;

    /// <summary>Distances that differ by less than this share are equal, so that rounding cannot move a lattice across a cutoff.</summary>
    public const double DistanceTolerance = 1e-10;

    public required Geometry Geometry { get; init; }

    /// <summary>Euclidean coordinates by dimension, then place: on the sphere, three in km, whose distance is the chord.</summary>
    public required double[][] Coordinates { get; init; }

    /// <summary>The coordinates as the user knows them, for maps; none for a matrix.</summary>
    public required double[][] Display { get; init; }

    /// <summary>The dissimilarities between places, for <see cref="Geometry.Matrix"/>. Rows are padded for vector loads.</summary>
    public double[][]? Matrix { get; init; }

    public required int[] PlaceOfRow { get; init; }

    /// <summary>Each row's time, or null.</summary>
    public required double[]? Times { get; init; }

    /// <summary>The column behind the times, if they came from one.</summary>
    public TimeAxis? TimeAxis { get; init; }

    /// <summary>The table's rows that these are, if they came from one.</summary>
    public RowOrigin? Origin { get; init; }

    /// <summary>Doubts about the coordinates and the times.</summary>
    public InferenceWarning[] Warnings { get; init; } = [];

    public int PlaceCount => Matrix?.Length ?? Coordinates[0].Length;

    public int RowCount => PlaceOfRow.Length;

    /// <summary>Unit-free Euclidean coordinates for searching; for a matrix, they only approximate it.</summary>
    public double[][] Embedding => field ??= Spatial.Embedding.Of(this);

    /// <summary>The coordinates in which a trend over the map is linear.</summary>
    public double[][] TrendAxes => field ??= Spatial.TrendAxes.Of(this);

    /// <summary>The number of rows at each place.</summary>
    public double[] RowsAtPlace()
    {
        var counts = new double[PlaceCount];
        foreach (int place in PlaceOfRow)
            counts[place]++;
        return counts;
    }

    /// <summary>A warning when a cutoff gives few places a neighbour, which is what a cutoff in the wrong unit does.</summary>
    /// <param name="cutoff">The cutoff.</param>
    /// <param name="accompanied">The share of the places that have another within it.</param>
    /// <param name="consequence">What the result then amounts to.</param>
    public IEnumerable<InferenceWarning> CutoffWarnings(double cutoff, double accompanied, string consequence)
    {
        const double FewestAccompanied = 0.1;
        string unit = Geometry == Geometry.Sphere ? "km, not degrees" : "the locations' own unit";
        if (accompanied < FewestAccompanied && PlaceCount > 1)
            yield return InferenceWarning.Of(
                WarningKind.ShortCutoff,
                $"The cutoff {cutoff} reaches almost nobody: {Format.Percent(Math.Round(accompanied, 3))} of the places have another within it, so {consequence}. It is in {unit}."
            );
    }

    /// <summary>The distance that users mean: great-circle on the sphere.</summary>
    public double Distance(int a, int b) => FromChord(Chord(a, b));

    /// <summary>The straight-line distance, under which the covariance kernel is positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public double Chord(int a, int b)
    {
        if (Matrix is not null)
            return Matrix[a][b];
        double sum = 0;
        foreach (double[] axis in Coordinates)
            sum += (axis[a] - axis[b]) * (axis[a] - axis[b]);
        return Math.Sqrt(sum);
    }

    public double FromChord(double chord) =>
        Geometry == Geometry.Sphere ? 2 * EarthRadius * Math.Asin(Math.Min(1, chord / (2 * EarthRadius))) : chord;

    public double ToChord(double distance) =>
        Geometry == Geometry.Sphere ? 2 * EarthRadius * Math.Sin(Math.Min(Math.PI / 2, distance / (2 * EarthRadius))) : distance;
}
