using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Threading;

namespace ClusterInference.Variance;

/// <summary>Whether ordinary clustered errors can be trusted for one coefficient, and what to use if not.</summary>
[TypeFormatterSource]
public sealed class ClusterDiagnostics : IDescribed
{
    private const int FewestForTails = 12;

    private ClusterDiagnostics(Target target, Partition partition)
    {
        double[] shares = PartialLeverage.Of(target, partition).Shares[0];
        double[] leverages = partition.Sum(HatBasis.Leverages(target.Model.Linearized));

        // Each absorbed level adds 1 to its cluster's leverage, whether or not a stand-in shows it.
        if (target.Model.Terms.Tally is { } tally)
            leverages = [.. leverages.Zip(tally.HiddenLevels, (shown, hidden) => shown + hidden)];
        var jackknife = new Jackknife(target.Model, partition);
        double?[] without = jackknife.Estimates(target);

        Clusters =
        [
            .. shares.Select((share, g) => new ClusterSummary(partition.Labels[g], partition.Sizes[g], leverages[g], share, without[g])),
        ];
        (Fit, EffectiveClusterCount, TailIndex) = (target.Fit, PartialLeverage.EffectiveCount(shares), Hill(partition.Sizes));
        Cr1 = WaldTests.Clustered(target, "CR1", new Cr1(target.Model, partition).Covariance(), new TestOptions());
        Cr3 = WaldTests.Clustered(target, "CR3", jackknife.Covariance(), new TestOptions());

        (Advice, FormattableString sentence) = Advise();
        Explanation = FormattableString.Invariant(sentence);
    }

    /// <summary>The regression.</summary>
    public RegressionFit Fit { get; }

    /// <summary>Each cluster's size, leverage and leave-out estimate.</summary>
    public IReadOnlyList<ClusterSummary> Clusters { get; }

    /// <summary>The largest cluster's share of the rows.</summary>
    public double LargestShare => (double)Clusters.Max(cluster => cluster.Size) / Fit.Observations;

    /// <summary>One over the sum of squared partial leverages: Carter, Schnepel and Steigerwald's number with uncorrelated errors.</summary>
    public double EffectiveClusterCount { get; }

    /// <summary>
    /// Hill's estimate of the sizes' Pareto tail index from the largest fifth of the clusters. Below 2, clustered errors fail even
    /// with many clusters. Infinite when those are all one size, and null below 12 clusters.
    /// </summary>
    public double? TailIndex { get; }

    /// <summary>The two-sided 5% test of zero with ordinary clustered errors.</summary>
    public TestResult Cr1 { get; }

    /// <summary>The same test with the jackknife. A much larger standard error is a sign of influential clusters.</summary>
    public TestResult Cr3 { get; }

    /// <summary>The suggested method.</summary>
    public ClusterAdvice Advice { get; }

    /// <summary>One plain sentence on which method suits these data and why.</summary>
    public string Explanation { get; }

    /// <summary>The warnings of the fit and of both tests.</summary>
    public IReadOnlyList<InferenceWarning> Warnings => [.. Cr1.Warnings.Union(Cr3.Warnings)];

    /// <summary>Examines the clusters.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static ClusterDiagnostics Compute(
        RegressionFit fit,
        LinearCombination coefficient,
        Grouping clusters,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(coefficient);
        ArgumentNullException.ThrowIfNull(clusters);
        using Work.Scope scope = fit.Begin(cancellationToken);
        return new ClusterDiagnostics(coefficient.Resolve(fit), clusters.Clusters(fit.Sample));
    }

    /// <summary>The summary, the ten most influential clusters and the advice, in any culture.</summary>
    public override string ToString() => new DiagnosticsDescription(this).ToString();

    Description IDescribed.Describe() => new DiagnosticsDescription(this);

    /// <summary>One over the mean log ratio of the largest sizes to the next one below them.</summary>
    private static double? Hill(IReadOnlyList<int> sizes)
    {
        if (sizes.Count < FewestForTails)
            return null;
        int[] largest = [.. sizes.OrderDescending().Take(Math.Max(3, sizes.Count / 5) + 1)];
        return 1 / largest[..^1].Average(size => Math.Log((double)size / largest[^1]));
    }

    private (ClusterAdvice, FormattableString) Advise()
    {
        double effective = EffectiveClusterCount,
            heaviest = Clusters.Max(cluster => cluster.PartialLeverage);
        bool canResample = !Fit.Model.IsInstrumented;
        if (effective >= 2.5 && Clusters.FirstOrDefault(cluster => cluster.EstimateWithout is null) is { } needed)
            return (
                ClusterAdvice.None,
                $"No clustered method can be trusted here, because there is no estimate without cluster '{Guard.Shorten(needed.Label)}'."
            );
        if (effective < 2.5)
            return (
                ClusterAdvice.None,
                $"No clustered method can be trusted here, because the estimate rests on about {effective:F1} of the {Clusters.Count:N0} clusters."
            );
        if (canResample && Clusters.Count < FewestForTails)
            return (
                ClusterAdvice.WildBootstrap,
                $"Use the wild cluster bootstrap with Webb weights, because {Clusters.Count} clusters are too few for clustered errors or subsampling."
            );
        if (canResample && TailIndex < 2)
            return (
                ClusterAdvice.ScoreSubsampling,
                $"Use score subsampling, because the cluster sizes have a heavy tail (index {TailIndex:F2}, below 2), under which clustered errors and the bootstrap reject too often."
            );
        if (canResample && heaviest > 0.25 && heaviest * Clusters.Count > 5)
            return (
                ClusterAdvice.ScoreSubsampling,
                $"Use score subsampling, because one cluster holds {100 * heaviest:F0}% of the identifying variation, which is too much for clustered errors or the bootstrap."
            );
        string besideCr3 = Fit.Model switch
        {
            { IsInstrumented: true } => " or CR2",
            LinearModel => ", CR2 or the wild bootstrap",
            _ => " or the wild bootstrap",
        };
        if (effective < 40 || TailIndex < 2)
            return (
                ClusterAdvice.Cr3,
                $"Use CR3{besideCr3}, because the {Clusters.Count:N0} clusters act like about {effective:F0} equal ones, for which ordinary clustered errors tend to be too small."
            );
        return (
            ClusterAdvice.Cr1,
            $"Ordinary clustered errors (CR1) will do, because the {Clusters.Count:N0} clusters act like about {effective:N0} equal ones and none dominates."
        );
    }
}
