using System.ComponentModel;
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
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ScoreSubsampling
{
    private const string Method = "Score subsampling";

    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">A fit. One that is not linear is linearised at its estimate, and one with a single instrument is tested in the Anderson–Rubin form.</param>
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
        using Work.Scope scope = (options ??= new ScoreSubsamplingOptions()).Begin(fit, cancellationToken);
        (Target target, Partition partition) = ResampledClusters.Resolve(fit, coefficient, clusters);
        if (ResampledInstrument.For(target, partition, Method) is { } instrument)
            return InAndersonRubinForm(fit, instrument, options, progress);

        var sample = new ResampledClusters(target, partition);
        ClusteredError observed = sample.Observed;
        int[] sizes = options.Sizes(sample.Count);
        CovarianceEstimate? jackknife = options.JackknifeFloor ? new Jackknife(fit.Model, partition).Covariance() : null;
        var subsampler = new Subsampler(sample.Moments(ofOutcome: !options.CenterScores), observed, options);
        SizeChoice choice = ChooseSize(subsampler, sizes, options, progress);

        TestResult test = observed.Start(Method, options, corrected: false);
        test = observed.Plain > 0 ? choice.Reference.Complete(test) : StudentTest.Untestable(test);
        TestResult? floor = jackknife is null ? null : WaldTests.Clustered(target, "CR3", jackknife, options);
        return Result(
            fit,
            choice,
            sample.Finish(Floored(test, floor).Warn(options.Ignored())),
            sample.Finish(observed.Test("CR1", options)),
            floor
        );
    }

    private static ScoreSubsamplingResult InAndersonRubinForm(
        RegressionFit fit,
        ResampledInstrument instrument,
        ScoreSubsamplingOptions options,
        IProgress<InferenceProgress>? progress
    )
    {
        int[] sizes = options.Sizes(instrument.Count);
        ClusterMoments moments = instrument.Moments(ofOutcome: !options.CenterScores);
        var subsampler = new Subsampler(moments, instrument.AtEstimate, options);
        SizeChoice choice = ChooseSize(subsampler, sizes, options, progress);

        TestResult test = instrument.Start(Method, options, corrected: false);
        if (instrument.AtEstimate.Plain > 0)
        {
            DrawLine[] draws = subsampler.Along(moments with { Values = instrument.Moving(ofOutcome: !options.CenterScores) }, choice.Size);
            test = SubsampledInstrument.Complete(test, draws, (double)choice.Size / instrument.Count, instrument.Observed);
        }
        else
        {
            test = StudentTest.Untestable(test);
        }

        TestResult? floor = options.JackknifeFloor ? instrument.Cr3Test(options) : null;
        return Result(fit, choice, instrument.Finish(Floored(test, floor).Warn(options.Ignored())), instrument.Cr1Test(options), floor);
    }

    /// <summary>Draws subsets of every size, and keeps the size whose critical values are least volatile.</summary>
    private static SizeChoice ChooseSize(
        Subsampler subsampler,
        int[] sizes,
        ScoreSubsamplingOptions options,
        IProgress<InferenceProgress>? progress
    )
    {
        double[][] statistics = subsampler.Run(sizes, progress);
        ReferenceDistribution[] references = Work.Map(sizes.Length, at =>
            Reference(statistics[at], (double)sizes[at] / subsampler.ClusterCount, options)
        );
        (double Lower, double Upper)[] critical = Work.Map(sizes.Length, at => references[at].CriticalValues());
        SubsampleCriticalValues Row(int size, int at) =>
            new(size, statistics[at].Length, critical[at].Lower, critical[at].Upper, Volatility(critical, at, options));
        SubsampleCriticalValues[] table = [.. sizes.Select(Row)];

        // MinBy passes over sizes without a volatility, and takes the first if none has one.
        int chosen = Enumerable.Range(0, sizes.Length).MinBy(at => table[at].Volatility);
        return new SizeChoice(sizes[chosen], references[chosen], table);
    }

    private static ScoreSubsamplingResult Result(RegressionFit fit, SizeChoice choice, TestResult test, TestResult plain, TestResult? floor)
    {
        TestResult[] tests = floor is null ? [test, plain] : [test, plain, floor];
        bool floorBinds = test.Warnings.Any(warning => warning.Kind == WarningKind.FloorBinds);
        return new ScoreSubsamplingResult(fit, tests.AsReadOnly(), choice.Size, choice.Table.AsReadOnly(), floorBinds);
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
    private static TestResult Floored(TestResult test, TestResult? floor)
    {
        if (floor is null)
            return test;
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

    private sealed record SizeChoice(int Size, ReferenceDistribution Reference, SubsampleCriticalValues[] Table);
}
