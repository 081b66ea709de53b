using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Resampling;

/// <summary>
/// Score subsampling in the Anderson–Rubin form. Each subset's statistic moves with the null value, so the test is inverted draw by
/// draw, as the wild bootstrap is. The subsample size is chosen once, at the estimate, so that the set does not depend on the null.
/// </summary>
internal static class SubsampledInstrument
{
    /// <param name="start">The test with its estimate and statistic.</param>
    /// <param name="draws">Every subset's statistic, before any finite-population correction.</param>
    /// <param name="share">The share of the clusters in a subset.</param>
    /// <param name="observed">The data's statistic.</param>
    public static TestResult Complete(TestResult start, DrawLine[] draws, double share, ObservedLine observed)
    {
        var options = (ScoreSubsamplingOptions)start.Options;
        double correction = options.FinitePopulationCorrection ? 1 / Math.Sqrt(1 - share) : 1,
            position = observed.Position(options.NullValue);
        DrawLine[] corrected = Array.ConvertAll(draws, draw =>
            draw with
            {
                Level = correction * draw.Level,
                Slope = correction * draw.Slope,
            }
        );

        // An equal-tailed test accepts what both one-sided tests accept at half the level.
        Alternative[] sides = options is { Alternative: Alternative.TwoSided, Symmetric: false }
            ? [Alternative.Greater, Alternative.Less]
            : [options.Alternative];
        int rejectedUpTo = Selection.CountWithin(options.Alpha / sides.Length, draws.Length),
            asExtreme = sides.Min(side => corrected.Count(draw => draw.IsAsExtreme(position, side, observed)));
        var accepted = new Coverage();
        foreach (Alternative side in sides)
        {
            var coverage = new Coverage();
            foreach (DrawLine draw in corrected)
                draw.Cover(coverage, side, observed);
            foreach (Interval piece in observed.Accepted(coverage, rejectedUpTo + 1).Intervals)
                accepted.Add(piece.Lower, piece.Upper);
        }

        TestResult test = start with
        {
            PValue = Math.Min(1, sides.Length * ((double)Math.Max(1, asExtreme) / draws.Length)),
            ConfidenceSet = rejectedUpTo == 0 ? ConfidenceSet.WholeLine : accepted.Where(sides.Length, 0),
        };
        return rejectedUpTo == 0 ? test.Warn(ReferenceDistribution.TooFewDraws(test, draws.Length)) : test;
    }
}
