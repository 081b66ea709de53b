using ClusterInference.IO;
using ClusterInference.Spatial;

namespace ClusterInference.Cli.Arguments;

/// <summary>The flags that say where the rows are.</summary>
internal static class PlaceFlags
{
    public static readonly Flag Id = new("--id", "COLUMN", "The column of the ids that a dissimilarity or edge file uses.");

    private static readonly Flag LonLat = new(
        "--lonlat",
        "LON,LAT",
        "Columns of degrees, for a method that uses distances; these are then in km."
    );
    private static readonly Flag Planar = new("--xy", "X,Y", "Columns of planar coordinates, for a method that uses distances.");
    private static readonly Flag Matrix = new(
        "--dissimilarity",
        "FILE",
        "A square matrix headed by ids, for a method that uses distances. Needs --id."
    );

    public static Flag[] All => [LonLat, Planar, Matrix, Id];

    /// <summary>Checks the flags now, and leaves the reading of a matrix until the work starts.</summary>
    public static Func<CancellationToken, Locations> Read(Given given)
    {
        if (new[] { LonLat, Planar, Matrix }.Count(given.Has) != 1)
            throw new InvalidInputException(
                $"{given.Method} needs exactly one of {LonLat.Usage}, {Planar.Usage} and {Matrix.Usage}, to say where the rows are."
            );
        if (given.Has(Matrix))
        {
            string id = given.Required(Id, Matrix.Name);
            Func<CancellationToken, DissimilarityMatrix> matrix = FileFlags.Reader(given, Matrix, DataFile.ReadDissimilarities);
            return cancellationToken => Locations.Dissimilarity(matrix(cancellationToken), id);
        }

        Flag flag = given.Has(LonLat) ? LonLat : Planar;
        string[] columns = given.List(flag);
        if (columns.Length < 2 || (flag == LonLat && columns.Length > 2) || columns.Distinct().Count() < columns.Length)
            throw new InvalidInputException($"{flag.Name} is '{given.Text(flag)}'. Name two different columns, as in {flag.Usage}.");
        return _ => flag == LonLat ? Locations.Geographic(columns[0], columns[1]) : Locations.Planar(columns);
    }
}
