using System.Security.Cryptography;
using ClusterInference.Data;
using ClusterInference.IO;
using ClusterInference.Studies.Harness;

namespace ClusterInference.Studies.Learned;

/// <summary>The places of a study, in planar degrees.</summary>
internal sealed record Map(double[] East, double[] North)
{
    private const int PaperPlaces = 205;
    private const double PaperWidth = 12;

    public int Count => East.Length;

    /// <summary>Tells saved replications of different maps apart.</summary>
    public string Fingerprint => Convert.ToHexStringLower(SHA256.HashData([.. East.Concat(North).SelectMany(BitConverter.GetBytes)]))[..8];

    /// <summary>A file's distinct places. More than the paper's 205 are thinned to that many and scaled to its map's width.</summary>
    public static Map Read(StudySettings settings)
    {
        Dataset data = DataFile.Read(settings.Locations ?? StudySettings.Shipped("us_counties_1980.csv"));
        (double East, double North)[] places = [.. data["lon"].ToNumbers().Zip(data["lat"].ToNumbers()).Distinct()];
        if (places.Length > PaperPlaces)
        {
            double scale = PaperWidth / (places.Max(place => place.East) - places.Min(place => place.East));
            places =
            [
                .. Enumerable
                    .Range(0, PaperPlaces)
                    .Select(at => places[at * places.Length / PaperPlaces])
                    .Select(place => (scale * place.East, scale * place.North)),
            ];
        }

        return new Map([.. places.Select(place => place.East)], [.. places.Select(place => place.North)]);
    }

    /// <summary>Four copies, two by two, shifted by the width and height of the bounding box.</summary>
    public Map Tiled()
    {
        double width = East.Max() - East.Min(),
            height = North.Max() - North.Min();
        int[] copies = [0, 1, 2, 3];
        return new Map(
            [.. copies.SelectMany(copy => East.Select(east => east + copy % 2 * width))],
            [.. copies.SelectMany(copy => North.Select(north => north + copy / 2 * height))]
        );
    }

    public double Distance(int a, int b) => double.Hypot(East[a] - East[b], North[a] - North[b]);
}
