using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>Rows in a canonical order, and the scales of their separations, from which a fit takes its starts and bounds.</summary>
internal sealed class Layout
{
    /// <param name="sites">The rows' places and times.</param>
    /// <param name="tieBreaker">Orders rows that share both.</param>
    public Layout(Sites sites, double[] tieBreaker)
    {
        Sites = sites;
        double[] periods = [.. (sites.Times ?? [0]).Distinct().Order()];
        Times = periods.Length > 1 ? sites.Times : null;
        TimeSpan = periods[^1] - periods[0];
        TimeStep = Times is null
            ? 0
            : Selection.Smallest([.. periods.Skip(1).Zip(periods, (later, earlier) => later - earlier)], (periods.Length - 2) / 2);
        double[] places = Array.ConvertAll(sites.PlaceOfRow, place => (double)place);
        Order = SiteFinder.SortRows(Times is null ? [places, tieBreaker] : [places, Times, tieBreaker]);
        HasTwins = Enumerable.Range(1, Count - 1).Any(at => AreTwins(Order[at], Order[at - 1]));
        int Farthest(int from) => Enumerable.Range(0, sites.PlaceCount).MaxBy(place => sites.Chord(from, place));
        int corner = Farthest(0);
        Extent = sites.Chord(corner, Farthest(corner));
        if (!(Extent > Tolerances.Smallest))
            throw Guard.Invalid(
                $"All rows are at one place, so there is no dependence over distance to fit. Check the coordinates; for a time series, give time as the one planar coordinate."
            );
        if (!(TimeSpan < Tolerances.Largest) || (Times is not null && TimeStep < Tolerances.Smallest))
            throw Guard.Invalid($"The times span {TimeSpan} in steps of {TimeStep}, too extreme to compute with. Correct or rescale them.");
    }

    public Sites Sites { get; }

    /// <summary>The rows sorted by place, then time.</summary>
    public int[] Order { get; }

    public int Count => Order.Length;

    /// <summary>Each row's time, or null when time does not vary.</summary>
    public double[]? Times { get; }

    /// <summary>Whether two rows share a place and time, which makes a covariance without a nugget singular.</summary>
    public bool HasTwins { get; }

    /// <summary>Close to the largest distance.</summary>
    public double Extent { get; }

    /// <summary>Roughly the distance between neighbouring places.</summary>
    public double Spacing => Extent / (Sites.Coordinates.Length == 1 ? Sites.PlaceCount : 2 * Math.Sqrt(Sites.PlaceCount));

    public double TimeSpan { get; }

    /// <summary>The median gap between successive times.</summary>
    public double TimeStep { get; }

    /// <summary>The dimensions in which a kernel must be positive definite, time included. A matrix counts as planar.</summary>
    public int Dimensions => (Sites.Matrix is null ? Sites.Coordinates.Length : 2) + (Times is null ? 0 : 1);

    public bool AreTwins(int a, int b) => Sites.PlaceOfRow[a] == Sites.PlaceOfRow[b] && Lag(a, b) == 0;

    public double Distance(int a, int b) => Sites.Chord(Sites.PlaceOfRow[a], Sites.PlaceOfRow[b]);

    public double Lag(int a, int b) => Times is null ? 0 : Math.Abs(Times[a] - Times[b]);
}
