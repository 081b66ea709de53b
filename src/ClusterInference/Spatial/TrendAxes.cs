using ClusterInference.Numerics;

namespace ClusterInference.Spatial;

/// <summary>The coordinates in which a trend over the map is linear, each with an entry per place, centred and at most 1 in size.</summary>
internal static class TrendAxes
{
    // Longitudes that span more than this may circle the globe or a pole, where a trend in them would have a seam.
    private const double WidestSpan = 180;

    // Dissimilarities count as planar.
    private const int MatrixDimensions = 2;

    public static double[][] Of(Sites sites)
    {
        double[][] axes = sites.Geometry switch
        {
            Geometry.Matrix => [.. sites.Embedding.Take(MatrixDimensions)],
            Geometry.Sphere when Unwrapped(sites.Display[0]) is { } longitudes => [longitudes, sites.Display[1]],
            _ => sites.Coordinates,
        };
        double extent = axes.Max(axis => axis.Max() - axis.Min());
        return [.. axes.Where(axis => axis.Max() - axis.Min() > Tolerances.Collinear * extent).Select(axis => Centered(axis, extent))];
    }

    private static double[] Centered(double[] axis, double extent)
    {
        double middle = (axis.Max() + axis.Min()) / 2;
        return Array.ConvertAll(axis, value => (value - middle) / extent);
    }

    /// <summary>The longitudes cut at their widest gap instead of the date line; null if they still span too much.</summary>
    private static double[]? Unwrapped(double[] longitudes)
    {
        double[] sorted = [.. longitudes.Order()];
        double GapBefore(int at) => sorted[at] - (at == 0 ? sorted[^1] - 360 : sorted[at - 1]);
        int westernmost = Enumerable.Range(0, sorted.Length).MaxBy(GapBefore);
        if (360 - GapBefore(westernmost) > WidestSpan)
            return null;
        return Array.ConvertAll(longitudes, degrees => degrees < sorted[westernmost] ? degrees + 360 : degrees);
    }
}
