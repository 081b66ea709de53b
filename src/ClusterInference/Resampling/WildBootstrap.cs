using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Resampling;

/// <summary>
/// The wild cluster bootstrap of the CR1 t statistic (Cameron, Gelbach and Miller). A model that is not linear is linearised at its
/// estimate, and one with a single instrument is tested in the Anderson–Rubin form. The confidence set inverts the test exactly, on
/// the same draws at every null value, and after one pass over the rows a draw's cost does not depend on their number.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class WildBootstrap
{
    private const string Method = "Wild bootstrap";
    private const int BlockDraws = 1_024;

    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">A fit without instruments, or with one for one endogenous regressor.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="options">The hypothesis, the draws and their weights.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TestResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        WildBootstrapOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using Work.Scope scope = (options ??= new WildBootstrapOptions()).Begin(fit, cancellationToken);
        (Target target, Partition partition) = ResampledClusters.Resolve(fit, coefficient, clusters);
        if (ResampledInstrument.For(target, partition, "The wild bootstrap") is { } instrument)
        {
            TestResult start = instrument.Start(Method, options, corrected: true);
            double error = instrument.AtEstimate.Plain;
            return instrument.Finish(
                error == 0
                    ? StudentTest.Untestable(start)
                    : Run(start, instrument.Moments(), error, instrument.Observed, instrument.Moving(), progress)
            );
        }

        var sample = new ResampledClusters(target, partition);
        (TestResult test, double plain) = (sample.Observed.Start(Method, options, corrected: true), sample.Observed.Plain);
        return sample.Finish(
            plain == 0
                ? StudentTest.Untestable(test)
                : Run(test, sample.Moments(), plain, new ObservedLine(test.Estimate, plain), null, progress)
        );
    }

    /// <summary>Completes a test. The CR1 multiplier is the same in the data and in every sample, so both use the plain standard error.</summary>
    private static TestResult Run(
        TestResult test,
        ClusterMoments moments,
        double plainError,
        ObservedLine observed,
        double[][]? firstStage,
        IProgress<InferenceProgress>? progress
    )
    {
        var options = (WildBootstrapOptions)test.Options;
        var sampler = new WildSampler(moments, plainError, observed, firstStage, options);
        double position = observed.Position(options.NullValue);
        var meter = new ProgressMeter(progress, "Drawing samples", (sampler.Count + BlockDraws - 1) / BlockDraws);
        (int Extreme, Coverage Coverage)[] blocks = Work.MapRanges(sampler.Count, BlockDraws, (start, end) =>
        {
            (int, Coverage) block = sampler.Run(start, end, position);
            meter.Step();
            return block;
        });

        // Among random draws the data count as one more. A complete list gives the exact share, though never less than one sample's.
        int extra = sampler.IsComplete ? 0 : 1,
            total = sampler.Count + extra,
            rejectedUpTo = Selection.CountWithin(options.Alpha, total);
        var coverage = new Coverage();
        foreach ((_, Coverage part) in blocks)
            coverage.AddAll(part);
        ConfidenceSet set = rejectedUpTo == 0 ? ConfidenceSet.WholeLine : observed.Accepted(coverage, rejectedUpTo + 1 - extra);
        test = test with { PValue = (double)Math.Max(1, extra + blocks.Sum(block => block.Extreme)) / total, ConfidenceSet = set };
        // A weak instrument can leave the whole line too, and has its own warning.
        return test.Warn(Warnings(set.IsWholeLine && (firstStage is null || rejectedUpTo < 2), sampler, moments.ClusterCount, options));
    }

    private static IEnumerable<InferenceWarning> Warnings(
        bool cannotReject,
        WildSampler sampler,
        int clusterCount,
        WildBootstrapOptions options
    )
    {
        string remedy = (sampler.IsComplete, options.Weights) switch
        {
            (false, _) when sampler.Count * options.Alpha < 1 => "Use more draws.",
            (true, WildWeights.Rademacher) => "Webb weights give more samples.",
            _ => "Too many samples are as extreme as the data at every value; see the cluster diagnostics.",
        };

        if (cannotReject)
            yield return InferenceWarning.Of(
                WarningKind.CannotReject,
                $"With {clusterCount:N0} clusters and {sampler.Count:N0} samples, the wild bootstrap rejects no value at the level {options.Alpha}. {remedy}"
            );
        else if (options.Weights == WildWeights.Rademacher && clusterCount < 10)
            yield return InferenceWarning.Of(
                WarningKind.DegenerateDraws,
                $"{clusterCount} clusters give only {1 << clusterCount} distinct samples with Rademacher weights, so p-values are coarse. Webb weights give more."
            );
    }
}
