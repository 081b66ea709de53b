using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using ClusterInference.Results.Figures;

namespace ClusterInference.FewClusters;

/// <summary>One coefficient estimated in each cluster alone.</summary>
internal sealed class EstimatesDescription(ClusterEstimates estimates) : Description(null)
{
    public override string Kind => "clusterEstimates";

    public override IReadOnlyList<InferenceWarning> Warnings => Fit?.Warnings ?? [];

    public override (int Used, int Dropped)? Sample => (estimates.Partition.RowCount, Fit?.DroppedRows ?? 0);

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

    public override IEnumerable<Section> Sections => [OwnTable()];

    private Section OwnTable() =>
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

    public override IEnumerable<Figure> Figures => [Against(null)];

    /// <summary>The estimates over a test's confidence set, or alone.</summary>
    public EstimatesFigure Against(TestResult? test) =>
        new(estimates.Coefficient, estimates.Partition.Labels, estimates.Estimates, test)
        {
            Caption =
                $"The coefficient of {estimates.Coefficient} estimated in each cluster alone{(test is null ? "" : $", against the estimate and confidence set of {test.Method}")}.",
        };
}
