using System.Runtime.CompilerServices;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.Variance;

/// <summary>
/// Conley (1999): Σ w_ij s_i s_j′ over pairs within a cutoff. Scores are first summed by place, or by place and period when
/// there is a time cutoff, and pairs come from a neighbour search, so memory grows with the rows and time with the pairs in reach.
/// </summary>
internal sealed class ConleyVariance
{
    private const double MostPairs = 2e10;

    // A cutoff that reaches this share of the places is too wide to trust.
    private const double WideShare = 0.2;

    private readonly Sites sites;
    private readonly PlaceNeighbors neighbors;
    private readonly double cutoff,
        timeCutoff;
    private readonly bool tapered;
    private readonly TimeAxis? timeAxis;

    // Cells are numbered by place, then time; place p has the cells from firstCell[p] up to firstCell[p + 1].
    private readonly Partition cells;
    private readonly int[] firstCell;
    private readonly double[] times;

    public ConleyVariance(Sites sites, double cutoff, ConleyKernel kernel, double? timeCutoff)
    {
        (this.sites, this.cutoff, this.timeCutoff, tapered) = (sites, cutoff, timeCutoff ?? 0, kernel == ConleyKernel.Bartlett);
        (neighbors, timeAxis) = (new PlaceNeighbors(sites, cutoff), timeCutoff is null ? null : sites.TimeAxis);
        cells = new Partition(sites.PlaceOfRow, sites.PlaceCount);
        if (timeCutoff is not null)
            cells = cells.Cross(Partition.OfNumbers(sites.Times!, _ => ""));
        (firstCell, times) = (new int[sites.PlaceCount + 1], new double[cells.ClusterCount]);
        for (int row = 0; row < sites.RowCount; row++)
        {
            times[cells.Codes[row]] = timeCutoff is null ? 0 : sites.Times![row];
            firstCell[sites.PlaceOfRow[row] + 1] = Math.Max(firstCell[sites.PlaceOfRow[row] + 1], cells.Codes[row] + 1);
        }
    }

    public CovarianceEstimate Estimate(FittedModel model)
    {
        double share = neighbors.Average(50, found => (double)found.Count / sites.PlaceCount);
        if (share * sites.PlaceCount * cells.ClusterCount > MostPairs)
            throw Guard.Invalid(
                $"The Conley cutoff {cutoff} reaches about {Format.Percent(Math.Round(share, 3))} of the {sites.PlaceCount:N0} places, which makes more than {MostPairs:N0} pairs. Use a shorter cutoff, or learned clusters."
            );
        double[][] columns = model.Scores.Sums(cells);
        using var scores = new RowBlock(columns, Vectors.Indices(cells.ClusterCount));
        double[][] smoothed = [.. columns.Select(column => new double[column.Length])];
        int accompanied = Work.MapRanges(sites.PlaceCount, 64, (start, end) => Smooth(scores, smoothed, start, end)).Sum();
        // S′WS, made exactly symmetric.
        double Entry(int a, int b) => (Vectors.Dot(columns[a], smoothed[b]) + Vectors.Dot(columns[b], smoothed[a])) / 2;
        double[][] meat = [.. columns.Select((_, a) => columns.Select((_, b) => Entry(a, b)).ToArray())];

        var neighborhoods = new Neighborhoods(sites, cutoff) { Cells = cells };
        var allows = new AllowedDependence
        {
            Neighborhoods = neighborhoods,
            TimePeriod = timeAxis?.Period,
            Warnings = [.. Warnings(share, (double)accompanied / sites.PlaceCount)],
        };
        var estimate = new CovarianceEstimate(meat, double.PositiveInfinity)
        {
            Allows = allows,
            WarningsFor = new AbsorptionBias(model, neighborhoods, WeightOfRows).Warnings,
        };
        return estimate.Repaired(model, "Conley", $"Use {(tapered ? "" : "the Bartlett kernel, ")}a shorter cutoff or learned clusters.");
    }

    private double SpaceWeight(double distance) => tapered ? Math.Max(0, 1 - distance / cutoff) : 1;

    private double TimeWeight(double lag) => tapered ? 1 - lag / (timeCutoff + 1) : 1;

    private double WeightOfRows(int first, int second)
    {
        double lag = Math.Abs(times[cells.Codes[first]] - times[cells.Codes[second]]);
        if (lag > timeCutoff * (1 + TimeAxis.Tolerance))
            return 0;
        double distance = sites.Distance(sites.PlaceOfRow[first], sites.PlaceOfRow[second]);
        return distance > cutoff ? 0 : SpaceWeight(distance) * TimeWeight(lag);
    }

    private IEnumerable<InferenceWarning> Warnings(double shareInReach, double accompanied)
    {
        IEnumerable<InferenceWarning> others =
        [
            .. sites.Warnings,
            .. sites.CutoffWarnings(cutoff, accompanied, "these errors allow for hardly any dependence between places"),
            .. timeAxis?.WarningsFor("the time cutoff", timeCutoff, timeAxis.GapsWithin(new Partition(sites.PlaceOfRow, sites.PlaceCount)))
                ?? [],
        ];
        return shareInReach < WideShare
            ? others
            : others.Append(
                InferenceWarning.Of(
                    WarningKind.MayOverReject,
                    $"The Conley cutoff reaches {Format.Percent(Math.Round(shareInReach, 2))} of the places. Scores add up to zero, so a cutoff this wide makes the standard errors too small. Use a shorter one, or learned clusters."
                )
            );
    }

    /// <summary>For each cell of some places, the weighted sum of the scores in reach.</summary>
    /// <returns>How many of those places have another in reach.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe int Smooth(RowBlock scores, double[][] smoothed, int start, int end)
    {
        var found = new List<(int Place, double Distance)>();
        double reach = timeCutoff * (1 + TimeAxis.Tolerance);
        int accompanied = 0;
        for (int place = start; place < end; place++)
        {
            Work.CheckCancelled();
            neighbors.Find(place, found);
            accompanied += found.Count > 1 ? 1 : 0;
            int first = firstCell[place],
                count = firstCell[place + 1] - first;
            var sums = new double[count * scores.Stride];
            foreach ((int other, double distance) in found)
            {
                double weight = SpaceWeight(distance);
                for (int cell = first, earliest = firstCell[other], last = firstCell[other + 1]; cell < first + count; cell++)
                {
                    while (earliest < last && times[cell] - times[earliest] > reach)
                        earliest++;
                    for (int partner = earliest; partner < last && times[partner] - times[cell] <= reach; partner++)
                    {
                        double taper = TimeWeight(Math.Abs(times[partner] - times[cell]));
                        Vectors.AddScaled(
                            sums.AsSpan((cell - first) * scores.Stride, scores.Stride),
                            weight * taper,
                            new Span<double>(scores.Row(partner), scores.Stride)
                        );
                    }
                }
            }

            for (int at = 0; at < count; at++)
            {
                for (int j = 0; j < smoothed.Length; j++)
                    smoothed[j][first + at] = sums[at * scores.Stride + j];
            }
        }

        return accompanied;
    }
}
