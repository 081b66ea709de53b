using ClusterInference.Guards;
using ClusterInference.Results;

namespace ClusterInference.FewClusters;

/// <summary>A test on the clusters' own estimates. Its linear forms are their errors, a_g′u_g, each times its cluster's weight.</summary>
internal abstract class ByClusterTest(ClusterEvidence evidence) : ClusterTest(evidence.Fits.Target, evidence.Fits.Partition, evidence.Form)
{
    // A bias of half a standard error raises the size of a 5% test to about 7.5%.
    private const double NotableBias = 0.5;

    public sealed override ClusterEvidence Evidence => evidence;

    public sealed override NormalForms Forms(EvidenceCovariance covariance)
    {
        int[] order = [.. covariance.DrawOrder(Partition).Intersect(evidence.Used)];
        double[]? weights = evidence.IsWeighted ? Array.ConvertAll(order, evidence.Weight) : null;
        return new NormalForms(covariance.OfClusterEstimates(evidence.Fits), order, weights);
    }

    public sealed override TestResult Run(FewClusterOptions options)
    {
        TestResult result = OnLines(evidence.Lines(options.CorrectCurvature), options)
            .Warn(CurvatureWarnings(options))
            .Warn(Target.Model.Terms.Tally?.WarningsForFitsAlone() ?? []);

        // These tests divide by each cluster's first stage, so for them it is the spread across clusters that matters.
        if (Target.Reduced is not null && evidence.FirstStages() is var (ratio, signsAgree))
            result = result.Warn(InstrumentWarnings(ratio, signsAgree, options));
        return Finish(result with { Procedure = new() { Estimator = evidence.Fits.EstimatorName } }).WithClusters(evidence.Used.Length);
    }

    /// <summary>The p-value and set from each cluster's evidence.</summary>
    protected abstract TestResult OnLines(ClusterLines lines, TestOptions options);

    private IEnumerable<InferenceWarning> CurvatureWarnings(FewClusterOptions options)
    {
        if (evidence.Fits.Curvature is not { Bias: var bias } || options.CorrectCurvature)
            yield break;
        if (Math.Abs(bias) > NotableBias * ImTest.Ratio(evidence.Lines()).Spread)
            yield return InferenceWarning.Of(
                WarningKind.SmallSampleBias,
                $"The clusters are small enough to bias each one's estimate of '{Target.Name}' by about {Format.Number(bias)}, so IM and CRS may reject too often. Set {Setting.On(nameof(FewClusterOptions.CorrectCurvature))} to remove that, or use fewer clusters."
            );
    }
}
