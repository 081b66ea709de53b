using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Resampling;

/// <summary>Resampled t statistics as the null distribution of the observed one, with matching quantiles and p-values.</summary>
/// <param name="statistics">The resampled statistics, which this takes over and reorders.</param>
/// <param name="options">The level and direction.</param>
/// <param name="symmetric">Whether a two-sided test compares absolute values, or gives each tail half the level.</param>
/// <param name="countsData">Whether the data count as one more draw, as in a bootstrap. If not, the least p is still 1 / draws.</param>
internal sealed class ReferenceDistribution(double[] statistics, TestOptions options, bool symmetric, bool countsData)
{
    // A draw that ties the data within rounding counts as at least as extreme.
    private const double Tie = 1e-9;

    private readonly bool absolute = symmetric && options.Alternative == Alternative.TwoSided;
    private readonly double[] values =
        symmetric && options.Alternative == Alternative.TwoSided ? Array.ConvertAll(statistics, Math.Abs) : statistics;

    private int Extra => countsData ? 1 : 0;

    private int Tails => absolute || options.Alternative != Alternative.TwoSided ? 1 : 2;

    /// <summary>The values of the statistic between which the test accepts; infinite on a side where it cannot reject.</summary>
    public (double Lower, double Upper) CriticalValues()
    {
        int rejectedUpTo = Selection.CountWithin(options.Alpha / Tails, values.Length + Extra),
            beyond = rejectedUpTo - Extra;
        if (rejectedUpTo == 0)
            return (double.NegativeInfinity, double.PositiveInfinity);
        double Upper() => Selection.Smallest(values, values.Length - 1 - beyond) + Tie;
        double Lower() => Selection.Smallest(values, beyond) - Tie;
        return options.Alternative switch
        {
            Alternative.Less => (Lower(), double.PositiveInfinity),
            Alternative.Greater => (double.NegativeInfinity, Upper()),
            _ when absolute && Upper() is var upper => (-upper, upper),
            _ => (Lower(), Upper()),
        };
    }

    /// <summary>Completes a test that has its estimate, standard error and statistic.</summary>
    public TestResult Complete(TestResult test)
    {
        double t = absolute ? Math.Abs(test.Statistic) : test.Statistic,
            error = test.StandardError!.Value;
        int above = Vectors.CountAtLeast(values, t - Tie),
            below = values.Count(value => value <= t + Tie);
        int asExtreme = options.Alternative switch
        {
            Alternative.Less => below,
            Alternative.TwoSided when !absolute => Math.Min(above, below),
            _ => above,
        };
        double pValue = Math.Min(1, Tails * ((double)Math.Max(1, asExtreme + Extra) / (values.Length + Extra)));

        (double lower, double upper) = CriticalValues();
        test = test with
        {
            PValue = pValue,
            ConfidenceSet = ConfidenceSet.Between(test.Estimate - error * upper, test.Estimate - error * lower),
        };
        return test.ConfidenceSet.IsWholeLine ? test.Warn(TooFewDraws(test, values.Length)) : test;
    }

    public static InferenceWarning TooFewDraws(TestResult test, int count) =>
        InferenceWarning.Of(
            WarningKind.CannotReject,
            $"{test.Method} has too few informative draws ({count:N0} in all) to reject any value at the level {test.Options.Alpha}. Use more draws, or with few clusters the wild bootstrap."
        );
}
