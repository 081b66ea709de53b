using System.Runtime.CompilerServices;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.FewClusters;

/// <summary>
/// Canay, Romano and Shaikh (2017): the share of sign changes of the clusters' evidence whose sum is at least the observed one.
/// With N and K the sums over the negated and the kept clusters, |K − N| ≥ |K + N| exactly when N · K ≤ 0, and K − N ≥ K + N
/// when N ≤ 0. Both are linear in θ, so each sign vector counts on an interval or two rays, and the set needs no search.
/// </summary>
internal sealed class CrsTest(ClusterEvidence evidence) : ByClusterTest(evidence)
{
    public override FewClusterMethod Method => FewClusterMethod.Crs;

    public static TestResult Run(string method, string coefficient, ClusterLines lines, TestOptions options)
    {
        double distance = options.NullValue - lines.Root;
        var result = new TestResult(method, coefficient, options) { Estimate = lines.Root, Statistic = -distance * lines.Slopes.Average() };
        if (lines.IsDegenerate)
            return StudentTest.Untestable(result);

        int seed = (options as SimulationOptions)?.Seed ?? RandomStream.DefaultSeed;
        var signs = new SignChanges(lines.Count, options.Alternative == Alternative.TwoSided, seed);
        var sums = new Sums(signs.Sums(lines.Gaps), signs.Sums(lines.Slopes));
        double rounding = lines.Rounding;
        (int above, int tied) = Compare(sums, distance, rounding, options.Alternative);
        int rejectedUpTo = Selection.CountWithin(options.Alpha, signs.Count);
        result = result with
        {
            PValue = (double)(above + tied) / signs.Count,
            RandomizedRejectionProbability = Math.Clamp((signs.Count * options.Alpha - above) / tied, 0, 1),
            ConfidenceSet = Snapped(
                Cover(sums, rounding, options.Alternative).Where(rejectedUpTo + 1, lines.Root),
                2 * rounding / lines.Slopes.Average()
            ),
        };
        return rejectedUpTo > 0
            ? result
            : result.Warn(
                InferenceWarning.Of(
                    WarningKind.CannotReject,
                    $"With {lines.Count} clusters the smallest p-value of CRS is {1.0 / signs.Count:G4}, so it cannot reject at {options.Alpha:G4} and its confidence set is the whole line. Use more clusters, or IM."
                )
            );
    }

    public override SimulatedTest Simulate(
        double[][] forms,
        NormalForms distribution,
        int draws,
        double[] shifts,
        SimulationOptions options
    ) => SignChangeSimulation.Run(forms, distribution.Weights, draws, shifts, options);

    protected override TestResult OnLines(ClusterLines lines, TestOptions options) => Run(Label, Target.Name, lines, options);

    // Discrete data often put an end exactly at zero, where it should print as zero.
    private static ConfidenceSet Snapped(ConfidenceSet set, double rounding) =>
        new(
            set.Intervals.Select(piece => new Interval(
                piece.Lower > -rounding && piece.Contains(0) ? 0 : piece.Lower,
                piece.Upper < rounding && piece.Contains(0) ? 0 : piece.Upper
            ))
        );

    /// <summary>How many sign vectors give a statistic above the observed one, and how many tie with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Above, int Tied) Compare(Sums sums, double distance, double rounding, Alternative alternative)
    {
        int above = 0,
            tied = 0;
        for (int i = 0; i < sums.Gaps.Negated.Length; i++)
        {
            double negated = sums.Gaps.Negated[i] - distance * sums.Slopes.Negated[i];
            double kept = alternative switch
            {
                Alternative.Greater => double.PositiveInfinity,
                Alternative.Less => double.NegativeInfinity,
                _ => sums.Gaps.Kept[i] - distance * sums.Slopes.Kept[i],
            };
            if (Math.Abs(negated) <= rounding || Math.Abs(kept) <= rounding)
                tied++;
            else if (negated < 0 != kept < 0)
                above++;
        }

        return (above, tied);
    }

    // A sum is slope · (root − d) in the distance d from the estimate; a zero slope puts its root at infinity.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Coverage Cover(Sums sums, double rounding, Alternative alternative)
    {
        var coverage = new Coverage();
        for (int i = 0; i < sums.Gaps.Negated.Length; i++)
        {
            (double keptGap, double keptSlope) = alternative switch
            {
                Alternative.Greater => (1, 0),
                Alternative.Less => (-1, 0),
                _ => (sums.Gaps.Kept[i], sums.Slopes.Kept[i]),
            };
            double slope = sums.Slopes.Negated[i],
                first = sums.Gaps.Negated[i] / slope,
                second = keptGap / keptSlope;

            // Each end moves out by as much as still counts as a tie in the p-value.
            (double firstTie, double secondTie) = (
                slope == 0 ? 0 : rounding / Math.Abs(slope),
                keptSlope == 0 ? 0 : rounding / Math.Abs(keptSlope)
            );
            if (double.IsNaN(first) || double.IsNaN(second))
                coverage.Add(double.NegativeInfinity, double.PositiveInfinity);
            else if (double.IsNegative(slope) == double.IsNegative(keptSlope))
                coverage.Add(Math.Min(first - firstTie, second - secondTie), Math.Max(first + firstTie, second + secondTie));
            else
                coverage.AddOutside(Math.Min(first + firstTie, second + secondTie), Math.Max(first - firstTie, second - secondTie));
        }

        return coverage;
    }

    private sealed record Sums((double[] Negated, double[] Kept) Gaps, (double[] Negated, double[] Kept) Slopes);
}
