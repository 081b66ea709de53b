using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Hypotheses;

/// <summary>
/// Inverts a randomisation test exactly. Each draw adds the closed intervals of null values at which it is at least as extreme as
/// the data, and the confidence set is where enough draws are. It may be unbounded or in pieces; no bracket can miss an end.
/// </summary>
internal sealed class Coverage
{
    private readonly List<double> opens = [],
        closes = [];
    private int fromTheStart;

    /// <summary>A point well inside an interval whose ends may be infinite.</summary>
    public static double Inside(double lower, double upper) =>
        (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (true, true) => (lower + upper) / 2,
            (true, false) => lower + 1 + Math.Abs(lower),
            (false, true) => upper - 1 - Math.Abs(upper),
            _ => 1,
        };

    public void Add(double lower, double upper)
    {
        if (double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
            return;
        if (double.IsFinite(lower))
            opens.Add(lower);
        else
            fromTheStart++;
        if (double.IsFinite(upper))
            closes.Add(upper);
    }

    /// <summary>Adds everything but the open interval between two values.</summary>
    public void AddOutside(double lower, double upper)
    {
        if (lower >= upper)
        {
            fromTheStart++;
            return;
        }

        Add(double.NegativeInfinity, lower);
        Add(upper, double.PositiveInfinity);
    }

    public void AddAll(Coverage other)
    {
        opens.AddRange(other.opens);
        closes.AddRange(other.closes);
        fromTheStart += other.fromTheStart;
    }

    /// <summary>The values covered at least <paramref name="least"/> times, as origin + scale · value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ConfidenceSet Where(int least, double origin, double scale = 1)
    {
        Interval Piece(double from, double to) =>
            scale > 0 ? new(origin + scale * from, origin + scale * to) : new(origin + scale * to, origin + scale * from);
        Work.For(2, side => (side == 0 ? opens : closes).Sort());
        Span<double> up = CollectionsMarshal.AsSpan(opens),
            down = CollectionsMarshal.AsSpan(closes);
        var pieces = new List<Interval>();
        int count = fromTheStart;
        double start = double.NegativeInfinity;

        // Sweeps the ends from left to right. A piece starts where the count reaches the least, and ends where it falls below it.
        for (int i = 0, j = 0; i < up.Length || j < down.Length; )
        {
            if (j == down.Length || (i < up.Length && up[i] <= down[j]))
            {
                start = ++count == least ? up[i] : start;
                i++;
            }
            else
            {
                if (count-- == least)
                    pieces.Add(Piece(start, down[j]));
                j++;
            }
        }

        if (count >= least)
            pieces.Add(Piece(start, double.PositiveInfinity));
        return new ConfidenceSet(pieces);
    }
}
