using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Reports.Charts;
using ClusterInference.Reports.Content;
using ClusterInference.Results;

namespace ClusterInference.Reports.Entries;

/// <summary>One coefficient estimated in each cluster alone.</summary>
internal sealed class EstimatesEntry(ClusterEstimates estimates, RegressionFit fit, string? label) : Entry(fit, label)
{
    public override string Kind => "clusterEstimates";

    public override IReadOnlyList<InferenceWarning> Warnings => Fit!.Warnings;

    public static IEnumerable<Fields> Clusters(ClusterEstimates estimates) =>
        estimates.Estimates.Select(
            (estimate, cluster) =>
                new Fields
                {
                    ["cluster"] = estimates.Partition.Labels[cluster],
                    ["rows"] = estimates.Partition.Sizes[cluster],
                    ["estimate"] = estimate,
                    ["weight"] = estimates.Weights?[cluster],
                    ["reducedForm"] = estimates.ReducedForms?[cluster],
                    ["firstStage"] = estimates.FirstStages?[cluster],
                    ["standardError"] = estimates.StandardErrors[cluster],
                    ["firstStageStatistic"] = estimates.FirstStageStatistics?[cluster],
                }
        );

    public override Fields Details() => new() { ["coefficient"] = estimates.Coefficient, ["clusters"] = Clusters(estimates) };

    public override IEnumerable<Fields> Rows() =>
        Clusters(estimates).Select(row => row.With(new() { ["coefficient"] = estimates.Coefficient, ["warnings"] = Warnings }));

    public override Section Section() =>
        new(
            [$"The coefficient of {estimates.Coefficient} in each cluster alone"],
            new Table(
                ["Cluster", "Rows", "Estimate", "Std. error", "Weight", "Reduced form", "First stage", "First-stage t"],
                estimates.Estimates.Select(
                    (estimate, cluster) =>
                        new[]
                        {
                            estimates.Partition.Labels[cluster],
                            Cell.Count(estimates.Partition.Sizes[cluster]),
                            estimate is null ? "not identified" : Cell.Number(estimate),
                            Cell.Number(estimates.StandardErrors[cluster]),
                            Cell.Fixed(estimates.Weights?[cluster], 3),
                            Cell.Number(estimates.ReducedForms?[cluster]),
                            Cell.Number(estimates.FirstStages?[cluster]),
                            Cell.Fixed(estimates.FirstStageStatistics?[cluster], 2),
                        }
                )
            ),
            []
        );

    public override IEnumerable<Figure> Figures() =>
        [new(EstimatesChart.Draw(estimates, null), $"The coefficient of {estimates.Coefficient} estimated in each cluster alone.")];
}
