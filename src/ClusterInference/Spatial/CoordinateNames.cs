using System.Text.RegularExpressions;
using ClusterInference.Results;

namespace ClusterInference.Spatial;

/// <summary>Reads the names of longitude and latitude. Between 90° west and east, swapped values are valid and only the names can tell.</summary>
internal static partial class CoordinateNames
{
    public static IEnumerable<InferenceWarning> Warnings(Geometry geometry, string[] names)
    {
        static bool SaysLatitude(string name) => Latitude().IsMatch(name) && !Longitude().IsMatch(name);
        static bool SaysLongitude(string name) => Longitude().IsMatch(name) && !Latitude().IsMatch(name);
        if (
            geometry == Geometry.Sphere
            && names is [var first, var second]
            && (SaysLatitude(first) || SaysLongitude(second))
            && !SaysLongitude(first)
            && !SaysLatitude(second)
        )
            yield return InferenceWarning.Of(
                WarningKind.SwappedCoordinates,
                $"'{first}' is used as the longitude and '{second}' as the latitude, but their names say that they are swapped, which distorts every distance. Give the longitude first."
            );
    }

    // The last forms are y, y_coord and point_y. A word such as "population" does not count.
    [GeneratedRegex(
        @"(?<![a-z])lat|lat(?![a-z])|latitud|north|(?<![a-z])y(?![a-z])|ycoord",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Latitude();

    [GeneratedRegex(
        @"(?<![a-z])lon|long?(?![a-z])|longitud|lng|east|(?<![a-z])x(?![a-z])|xcoord",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Longitude();
}
