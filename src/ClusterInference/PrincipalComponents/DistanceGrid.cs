using System.Runtime.CompilerServices;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.PrincipalComponents;

/// <summary>
/// Knots at 32 even steps in each doubling of the distance. A pair is shared between the knots on either side of it, so a sum over
/// pairs of exp(−c·d) becomes a sum over knots, for every c at once and to within 0.0001 of each term.
/// </summary>
internal sealed class DistanceGrid
{
    // A double's bits above this many count its exponent and five leading binary digits, and so number the knots.
    private const int FractionBits = 47;

    // Distances more than this many knots, 32 doublings, below the longest share the lowest knot.
    private const int MostKnots = 1_024;

    // Distances are taken as shares of the longest, so that their unit changes nothing. That one falls just below the last knot.
    private static readonly long FirstKnot = (BitConverter.DoubleToInt64Bits(1) >> FractionBits) + 2 - MostKnots;
    private static readonly double LeastShare = ShareAt(0);

    private readonly double perLongest;

    public DistanceGrid(CellMap map)
    {
        double longest = map.Distances.Skip(1).Select(row => row.Max()).Concat(map.Widths).Max();
        if (!(longest > Tolerances.Smallest))
            throw Guard.Invalid(
                $"All distances between the places are zero, or too small to compute with. Check or rescale the locations."
            );
        perLongest = 1 / longest;
        Knots = [.. Enumerable.Range(0, MostKnots).Select(knot => longest * ShareAt(knot))];
    }

    public double[] Knots { get; }

    /// <summary>The knot at or below a distance, and the share of the pair that goes to the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Knot, double Share) Locate(double distance)
    {
        const long Step = 1L << FractionBits;
        long bits = BitConverter.DoubleToInt64Bits(double.MaxNative(distance * perLongest, LeastShare));
        return ((int)((bits >> FractionBits) - FirstKnot), (bits & (Step - 1)) * (1.0 / Step));
    }

    /// <summary>exp(−c·d) at each knot.</summary>
    public double[] Correlations(double decay) => Array.ConvertAll(Knots, distance => Math.Exp(-decay * distance));

    private static double ShareAt(int knot) => BitConverter.Int64BitsToDouble((FirstKnot + knot) << FractionBits);
}
