using ClusterInference.Results;
using ClusterInference.Results.Descriptions;
using static System.FormattableString;

namespace ClusterInference.Variance;

/// <summary>Cluster diagnostics. They show standard errors and no p-value, so they can stand beside a test of any hypothesis.</summary>
internal sealed class DiagnosticsDescription(ClusterDiagnostics diagnostics) : Description(diagnostics.Fit)
{
    private const int MostShown = 10;

    public override string Kind => "diagnostics";

    public override IReadOnlyList<InferenceWarning> Warnings => diagnostics.Warnings;

    public override Fields Details() => Overall().With(new() { ["clusters"] = diagnostics.Clusters.Select(Describe) });

    public override IEnumerable<Fields> Rows() =>
        [
            Overall().With(new() { ["warnings"] = Warnings }),
            .. diagnostics.Clusters.Select(cluster =>
                Describe(cluster).With(new() { ["kind"] = "cluster", ["coefficient"] = diagnostics.Cr1.Coefficient })
            ),
        ];

    public override IEnumerable<Section> Sections => [OwnTable()];

    private Section OwnTable()
    {
        IReadOnlyList<ClusterSummary> clusters = diagnostics.Clusters;
        var table = new Table(
            ["Cluster", "Rows", "Leverage", "Partial leverage", "Estimate without"],
            clusters
                .OrderByDescending(cluster => cluster.PartialLeverage)
                .Take(MostShown)
                .Select(cluster =>
                    new[]
                    {
                        cluster.Label,
                        Cell.Count(cluster.Size),
                        Cell.Fixed(cluster.Leverage, 3),
                        Cell.Fixed(cluster.PartialLeverage, 3),
                        cluster.EstimateWithout is null ? "not identified" : Cell.Number(cluster.EstimateWithout),
                    }
                )
        );
        string[] above =
        [
            $"Cluster diagnostics for {diagnostics.Cr1.Coefficient}: estimate {Format.Number(diagnostics.Cr1.Estimate)}, standard error {Format.Number(diagnostics.Cr1.StandardError)} by CR1 and {Format.Number(diagnostics.Cr3.StandardError)} by CR3",
            Invariant(
                $"Clusters: {clusters.Count:N0}, of {clusters.Min(cluster => cluster.Size):N0} to {clusters.Max(cluster => cluster.Size):N0} rows; the largest holds {100 * diagnostics.LargestShare:F1}%"
            ),
            $"Effective clusters: {Format.Fixed(diagnostics.EffectiveClusterCount, 1)}"
                + (diagnostics.TailIndex is { } index ? $"; tail index of sizes: {Format.Fixed(index, 2)}" : ""),
        ];
        return new Section(
            above,
            table,
            [
                .. clusters.Count > MostShown
                    ? ["The table shows the ten clusters with the most partial leverage."]
                    : Array.Empty<string>(),
                diagnostics.Explanation,
            ]
        );
    }

    private static Fields Describe(ClusterSummary cluster) =>
        new()
        {
            ["cluster"] = cluster.Label,
            ["rows"] = cluster.Size,
            ["leverage"] = cluster.Leverage,
            ["partialLeverage"] = cluster.PartialLeverage,
            ["estimateWithout"] = cluster.EstimateWithout,
        };

    private Fields Overall() =>
        new()
        {
            ["coefficient"] = diagnostics.Cr1.Coefficient,
            ["estimate"] = diagnostics.Cr1.Estimate,
            ["cr1StandardError"] = diagnostics.Cr1.StandardError,
            ["cr3StandardError"] = diagnostics.Cr3.StandardError,
            ["clusterCount"] = diagnostics.Clusters.Count,
            ["effectiveClusterCount"] = diagnostics.EffectiveClusterCount,
            ["largestShare"] = diagnostics.LargestShare,
            ["tailIndex"] = diagnostics.TailIndex,
            ["advice"] = diagnostics.Advice,
            ["explanation"] = diagnostics.Explanation,
        };
}
