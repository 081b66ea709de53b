using ClusterInference.Reports.Drawing;
using ClusterInference.Spatial;

namespace ClusterInference.Reports.Charts;

/// <summary>
/// Fits places into a rectangle at one scale in both directions. Degrees are drawn equirectangular, true to scale at the middle
/// latitude, with the globe cut at the widest stretch of longitude that holds no place.
/// </summary>
internal sealed class MapProjection
{
    private const double MostWidth = 560,
        MostHeight = 460,
        LeastSide = 160;

    private static readonly double[] DegreeSteps = [10, 15, 30, 60, 90];

    public MapProjection(Sites sites, (string Across, string Up) planarNames)
    {
        bool sphere = sites.Geometry == Geometry.Sphere;
        (East, North) = (sphere ? Unwrapped(sites.Display[0]) : sites.Display[0], sites.Display[1]);
        (double west, double east, double south, double north) = (East.Min(), East.Max(), North.Min(), North.Max());
        double squeeze = sphere ? Math.Max(0.01, double.CosPi((south + north) / 360)) : 1;
        double wide = (east - west) * squeeze,
            tall = north - south,
            margin = wide + tall > 0 ? 0.025 * Math.Max(wide, tall) : 1;
        double scale = Math.Min(MostWidth / (wide + 2 * margin), MostHeight / (tall + 2 * margin));
        (Width, Height) = (Math.Max(LeastSide, (wide + 2 * margin) * scale), Math.Max(LeastSide, (tall + 2 * margin) * scale));

        double halfWide = Width / scale / squeeze / 2,
            halfTall = Height / scale / 2;
        Across = Axis.Between(
            sphere ? "Longitude" : planarNames.Across,
            (west + east) / 2 - halfWide,
            (west + east) / 2 + halfWide,
            (int)Math.Max(2, Width / 100)
        );
        Up = Axis.Between(
            sphere ? "Latitude" : planarNames.Up,
            (south + north) / 2 - halfTall,
            (south + north) / 2 + halfTall,
            (int)Math.Max(2, Height / 65)
        );
        if (sphere)
            (Across, Up) = (InDegrees(Across, "W", "E", 540), InDegrees(Up, "S", "N", 90));
    }

    /// <summary>Each place's horizontal value. Longitudes run on past 180 where the map crosses that meridian.</summary>
    public double[] East { get; }

    public double[] North { get; }

    public Axis Across { get; }

    public Axis Up { get; }

    public double Width { get; }

    public double Height { get; }

    private static double[] Unwrapped(double[] longitudes)
    {
        double[] sorted = [.. longitudes];
        Array.Sort(sorted);

        // A gap has to be clearly wider than the one at ±180, so that a map of the whole world is cut there as usual.
        (double start, double widest) = (sorted[0], sorted[0] + 360 - sorted[^1] + 10);
        for (int at = 1; at < sorted.Length; at++)
        {
            if (sorted[at] - sorted[at - 1] > widest)
                (start, widest) = (sorted[at], sorted[at] - sorted[at - 1]);
        }

        return Array.ConvertAll(longitudes, degrees => degrees < start ? degrees + 360 : degrees);
    }

    private static Axis InDegrees(Axis axis, string negative, string positive, double limit)
    {
        double step = axis.Ticks.Length > 1 ? axis.Ticks[1].Value - axis.Ticks[0].Value : (axis.High - axis.Low) / 2;

        // Wide steps divide 180, so that the ticks stay round on both sides of that meridian.
        step = step > 7 ? DegreeSteps.MinBy(round => Math.Abs(Math.Log(round / step))) : Math.Round(step / Unit(step)) * Unit(step);
        string Text(double value)
        {
            double degrees = Math.IEEERemainder(value, 360),
                size = Math.Abs(degrees);
            return Axis.Text(size, step, 180)
                + "°"
                + (
                    size < step / 2 || size > 180 - step / 2 ? ""
                    : degrees < 0 ? negative
                    : positive
                );
        }

        return axis with
        {
            Ticks =
            [
                .. Axis.Multiples(step, axis.Low, axis.High).Where(value => Math.Abs(value) <= limit).Select(value => (value, Text(value))),
            ],
        };
    }

    private static double Unit(double step) => Math.Pow(10, Math.Floor(Math.Log10(step) + 1e-3));
}
