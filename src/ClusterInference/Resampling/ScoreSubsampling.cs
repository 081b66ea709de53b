using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// Inference that holds when a few clusters are very large (Chiang, Sasaki and Wang): the clustered t statistic is then far from
/// normal, so its critical values are taken from subsets of the clusters. Absorbed effects, nested or not, act as explicit dummies.
/// </summary>
public static class ScoreSubsampling
{
    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">A fit without instruments. One that is not linear is linearised at its estimate.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="clusters">A column's name or a partition. Choosing the subsample size needs at least 12 clusters.</param>
    /// <param name="options">The hypothesis and the recipe.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ScoreSubsamplingResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        ScoreSubsamplingOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using Work.Scope scope = (options ??= new ScoreSubsamplingOptions()).Begin(cancellationToken);
        var sample = new ResampledClusters(fit, coefficient, clusters);
        sample.RefuseInstruments("Score subsampling");
        ClusteredError observed = sample.Observed;
        int[] sizes = options.Sizes(sample.Count);
        CovarianceEstimate? jackknife = options.JackknifeFloor ? new Jackknife(fit.Model, sample.Partition).Covariance() : null;

        double[][] statistics = new Subsampler(sample.Moments(ofOutcome: !options.CenterScores), observed, options).Run(sizes, progress);
        ReferenceDistribution[] references = Work.Map(sizes.Length, at =>
            Reference(statistics[at], (double)sizes[at] / sample.Count, options)
        );
        (double Lower, double Upper)[] critical = Work.Map(sizes.Length, at => references[at].CriticalValues());
        SubsampleCriticalValues Row(int size, int at) =>
            new(size, statistics[at].Length, critical[at].Lower, critical[at].Upper, Volatility(critical, at, options));
        SubsampleCriticalValues[] table = [.. sizes.Select(Row)];

        // MinBy passes over sizes without a volatility, and takes the first if none has one.
        int chosen = Enumerable.Range(0, sizes.Length).MinBy(at => table[at].Volatility);
        TestResult test = observed.Start("Score subsampling", options, corrected: false);
        test = observed.Plain > 0 ? references[chosen].Complete(test) : StudentTest.Untestable(test);

        List<TestResult> beside = [sample.Finish(observed.Test("CR1", options))];
        if (jackknife is not null)
        {
            beside.Add(WaldTests.Clustered(observed.Target, "CR3", jackknife, options));
            test = Floored(test, beside[^1]);
        }

        bool floorBinds = test.Warnings.Any(warning => warning.Kind == WarningKind.FloorBinds);
        TestResult[] tests = [sample.Finish(test.Warn(options.Ignored())), .. beside];
        return new ScoreSubsamplingResult(fit, tests.AsReadOnly(), sizes[chosen], table.AsReadOnly(), floorBinds);
    }

    /// <summary>The statistics of subsets that hold the share b/G of the clusters, over √(1 − b/G) if that correction is asked for.</summary>
    private static ReferenceDistribution Reference(double[] statistics, double share, ScoreSubsamplingOptions options)
    {
        double[] corrected = options.FinitePopulationCorrection ? Vectors.Scaled(statistics, 1 / Math.Sqrt(1 - share)) : statistics;
        return new ReferenceDistribution(corrected, options, options.Symmetric, countsData: false);
    }

    /// <summary>The standard deviation of the critical values around a size; with two separate tails, the sum of both.</summary>
    private static double? Volatility((double Lower, double Upper)[] critical, int at, ScoreSubsamplingOptions options)
    {
        int window = options.VolatilityWindow;
        if (at < window || at + window >= critical.Length)
            return null;
        static double Deviation(double[] values) =>
            Array.TrueForAll(values, double.IsFinite) && values.Average() is var mean
                ? Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1))
                : double.PositiveInfinity;
        (double Lower, double Upper)[] around = critical[(at - window)..(at + window + 1)];
        double lower = Deviation([.. around.Select(pair => pair.Lower)]),
            upper = Deviation([.. around.Select(pair => pair.Upper)]);
        return options.Alternative switch
        {
            Alternative.Less => lower,
            Alternative.TwoSided when !options.Symmetric => lower + upper,
            _ => upper,
        };
    }

    /// <summary>A value is rejected only if both tests reject it.</summary>
    private static TestResult Floored(TestResult test, TestResult floor)
    {
        var set = new ConfidenceSet([.. test.ConfidenceSet.Intervals, .. floor.ConfidenceSet.Intervals]);
        TestResult floored = test with { RawPValue = test.PValue, PValue = Math.Max(test.PValue, floor.PValue), ConfidenceSet = set };
        floored = floored.Warn(floor.Warnings);
        return set.Equals(test.ConfidenceSet)
            ? floored
            : floored.Warn(
                WarningKind.FloorBinds,
                $"Subsampling alone gave {test.ConfidenceSet}, which was widened to hold the CR3 interval."
            );
    }
}
