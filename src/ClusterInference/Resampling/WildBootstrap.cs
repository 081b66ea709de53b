using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Resampling;

/// <summary>
/// The wild cluster bootstrap of the CR1 t statistic (Cameron, Gelbach and Miller), for any model without instruments; one that is
/// not linear is linearised at its estimate. The confidence set inverts the test exactly, on the same draws at every null value,
/// and after one pass over the rows a draw's cost does not depend on their number.
/// </summary>
public static class WildBootstrap
{
    private const int BlockDraws = 1_024;

    /// <summary>Tests one coefficient or linear combination.</summary>
    /// <param name="fit">A fit without instruments.</param>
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
        using Work.Scope scope = (options ??= new WildBootstrapOptions()).Begin(cancellationToken);
        var sample = new ResampledClusters(fit, coefficient, clusters);
        sample.RefuseInstruments("The wild bootstrap");
        ClusteredError observed = sample.Observed;
        TestResult test = observed.Start("Wild bootstrap", options, corrected: true);
        if (observed.Plain == 0)
            return sample.Finish(StudentTest.Untestable(test));

        // The CR1 multiplier is the same in the data and in every sample, so both use the plain standard error.
        var sampler = new WildSampler(sample.Moments(), observed.Plain, options);
        double statistic = observed.Statistic(options.NullValue);
        var meter = new ProgressMeter(progress, "Drawing samples", (sampler.Count + BlockDraws - 1) / BlockDraws);
        (int Extreme, Coverage Coverage)[] blocks = Work.MapRanges(sampler.Count, BlockDraws, (start, end) =>
        {
            (int, Coverage) block = sampler.Run(start, end, statistic);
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
        ConfidenceSet set =
            rejectedUpTo == 0 ? ConfidenceSet.WholeLine : coverage.Where(rejectedUpTo + 1 - extra, test.Estimate, -observed.Plain);
        test = test with { PValue = (double)Math.Max(1, extra + blocks.Sum(block => block.Extreme)) / total, ConfidenceSet = set };
        return sample.Finish(test.Warn(Warnings(set, sampler, sample.Count, options)));
    }

    private static IEnumerable<InferenceWarning> Warnings(
        ConfidenceSet set,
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

        if (set.IsWholeLine)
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
