using ClusterInference.Data;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Spatial;

/// <summary>
/// Where, and optionally when, each row was observed. Named columns are read through the fit's row mask; arrays have one value
/// per row of the data or per row that the fit uses. Rows at the same place, as in a panel, are recognised.
/// </summary>
public sealed class Locations
{
    private readonly Geometry geometry;
    private readonly LocationAxis[] axes;
    private readonly DissimilarityMatrix? matrix;
    private readonly LocationAxis? time;

    private Locations(Geometry geometry, LocationAxis[] axes, DissimilarityMatrix? matrix = null, LocationAxis? time = null) =>
        (this.geometry, this.axes, this.matrix, this.time) = (geometry, axes, matrix, time);

    internal IEnumerable<string> AxisNames => axes.Select(axis => axis.Name);

    internal bool HasTime => time is not null;

    /// <summary>Longitude and latitude in degrees. Distances are great-circle kilometres on a sphere of radius 6371.0088.</summary>
    /// <param name="longitude">The longitude column, in −180 to 180 or 0 to 360.</param>
    /// <param name="latitude">The latitude column.</param>
    public static Locations Geographic(string longitude, string latitude) => new(Geometry.Sphere, [Named(longitude), Named(latitude)]);

    /// <summary>Longitude and latitude in degrees. Distances are great-circle kilometres on a sphere of radius 6371.0088.</summary>
    /// <param name="longitude">The longitudes, in −180 to 180 or 0 to 360.</param>
    /// <param name="latitude">The latitudes.</param>
    public static Locations Geographic(IEnumerable<double> longitude, IEnumerable<double> latitude) =>
        new(Geometry.Sphere, [Given("longitude", longitude), Given("latitude", latitude)]);

    /// <summary>Coordinates in any number of dimensions. Distances are Euclidean, in the coordinates' own unit.</summary>
    /// <param name="columns">One column per dimension.</param>
    public static Locations Planar(params string[] columns) => Plane([.. columns.Select(Named)]);

    /// <summary>Coordinates in any number of dimensions. Distances are Euclidean, in the coordinates' own unit.</summary>
    /// <param name="coordinates">One sequence per dimension.</param>
    public static Locations Planar(params IEnumerable<double>[] coordinates) =>
        Plane([.. coordinates.Select((values, at) => Given($"coordinate {at + 1}", values))]);

    /// <summary>Your own dissimilarities between rows.</summary>
    /// <param name="matrix">A row and a column for each row of the data; at most <see cref="DissimilarityMatrix.MaxSize"/>.</param>
    public static Locations Dissimilarity(Matrix<double> matrix) => new(Geometry.Matrix, [], new DissimilarityMatrix(matrix));

    /// <summary>Your own dissimilarities between places, which rows refer to by id.</summary>
    /// <param name="matrix">The dissimilarities and their ids.</param>
    /// <param name="idColumn">The column that holds each row's place id.</param>
    public static Locations Dissimilarity(DissimilarityMatrix matrix, string idColumn)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return new Locations(Geometry.Matrix, [Named(idColumn)], matrix);
    }

    /// <summary>The same places with a time for each row. Panels may be unbalanced.</summary>
    /// <param name="column">The time column. Dates are counted in periods of their own frequency.</param>
    public Locations WithTime(string column) => new(geometry, axes, matrix, Named(column));

    /// <summary>The same places with a time for each row. Panels may be unbalanced.</summary>
    /// <param name="times">The times.</param>
    public Locations WithTime(IEnumerable<double> times) => new(geometry, axes, matrix, Given("time", times));

    /// <summary>These locations with their named columns read from a table, for methods that take no fit. A fit finds its own rows among them.</summary>
    /// <param name="data">The table.</param>
    public Locations ReadFrom(Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        LocationAxis Bound(LocationAxis axis) => axis.Values is null && axis.Table is null ? axis with { Table = data } : axis;
        var bound = new Locations(geometry, [.. axes.Select(Bound)], matrix, time is null ? null : Bound(time));

        // A faulty column is reported now, beside the table that holds it.
        foreach (LocationAxis axis in bound.axes)
            bound.Read(axis, null);
        bound.time?.ReadTime(null);
        return bound;
    }

    /// <summary>The kind of distance and the columns.</summary>
    public override string ToString() =>
        geometry switch
        {
            Geometry.Sphere => "great-circle km",
            Geometry.Plane => "planar distance",
            _ => "given dissimilarities",
        }
        + (axes.Length > 0 ? $" on {string.Join(", ", AxisNames)}" : "")
        + (time is null ? "" : $"; time {time.Name}");

    /// <summary>The places and times of a sample's rows, or with no sample, of the values that this object holds.</summary>
    /// <param name="sample">The rows in use.</param>
    /// <param name="tieBreaker">A value per row, which orders places that a matrix without ids cannot tell apart.</param>
    internal Sites Resolve(Sample? sample, double[]? tieBreaker = null)
    {
        sample?.RealRows("A method with locations");
        double[][] values = [.. axes.Select(axis => Read(axis, sample))];
        TimeAxis? timeAxis = time?.ReadTime(sample);
        double[]? times = timeAxis?.Values;
        if (values.Length == 0)
        {
            int[] rows = sample?.RowsOf(matrix!.Size, "The dissimilarity matrix") ?? Vectors.Indices(matrix!.Size);
            values = [Array.ConvertAll(rows, row => (double)row)];
        }

        if (values[0].Length == 0 || values.Append(times).Any(other => other is not null && other.Length != values[0].Length))
            throw Guard.Invalid($"The coordinates and times ({this}) are empty or differ in length. Give each one value per row.");
        Sites sites = geometry switch
        {
            Geometry.Plane => SiteFinder.OnPlane(values, times),
            Geometry.Matrix => SiteFinder.InMatrix(
                matrix!,
                Array.ConvertAll(values[0], index => (int)index),
                times,
                axes.Length == 0 ? tieBreaker : null
            ),
            _ => OnSphere(values[0], values[1], times, sample),
        };
        Sample? origin = sample ?? (axes.FirstOrDefault()?.Table is { } table ? new Sample(table, null) : null);
        return sites with
        {
            TimeAxis = timeAxis,
            Origin = origin is null ? null : new RowOrigin(origin, KeyColumns(origin.Data)),
            Warnings = [.. CoordinateNames.Warnings(geometry, [.. AxisNames])],
        };
    }

    private static LocationAxis Named(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        return new LocationAxis(column, null);
    }

    private static LocationAxis Given(string name, IEnumerable<double> values) => new(name, Column.Numbers(name, values).AsNumbers());

    private static Locations Plane(LocationAxis[] axes) =>
        axes.Length > 0
            ? new Locations(Geometry.Plane, axes)
            : throw Guard.Invalid($"Planar locations have no coordinates. Give at least one.");

    private Sites OnSphere(double[] longitude, double[] latitude, double[]? times, Sample? sample)
    {
        int bad = Array.FindIndex(latitude, degrees => Math.Abs(degrees) > 90);
        if (bad >= 0)
            throw Guard.Invalid(
                $"The latitude '{axes[1].Name}' is {latitude[bad]} in row {sample?.RowNumber(bad) ?? bad + 1}, beyond ±90. The columns may be swapped: longitude comes first. For projected coordinates use planar locations."
            );
        bad = Array.FindIndex(longitude, degrees => Math.Abs(degrees) > 360);
        if (bad >= 0)
            throw Guard.Invalid(
                $"The longitude '{axes[0].Name}' is {longitude[bad]} in row {sample?.RowNumber(bad) ?? bad + 1}, beyond ±360. For projected coordinates use planar locations."
            );
        return SiteFinder.OnSphere(longitude, latitude, times);
    }

    private double[] Read(LocationAxis axis, Sample? sample)
    {
        Sample rows = axis.RowsFor(sample);
        return matrix is null
            ? rows.Numbers(axis.Name, axis.Values is null ? "coordinate" : "location")
            : Array.ConvertAll(matrix.Find(rows, axis.Name), index => (double)index);
    }

    /// <summary>The columns of a table that say where a row is; none if some axis comes from elsewhere.</summary>
    private string[] KeyColumns(Dataset data) =>
        axes.All(axis => axis.Values is null && (axis.Table ?? data) == data) ? [.. axes.Select(axis => data[axis.Name].Name)] : [];
}
