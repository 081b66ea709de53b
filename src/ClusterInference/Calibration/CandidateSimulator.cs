using ClusterInference.Data;
using ClusterInference.FewClusters;

namespace ClusterInference.Calibration;

/// <summary>Simulates every test on a candidate partition.</summary>
internal sealed class CandidateSimulator(Target target, ErrorModel model, TestForm[] forms, int mostClusters, CalibrationOptions options)
{
    private readonly NormalDraws draws = new(mostClusters + 1, options.Draws, options.Seed);
    private readonly double[] spacings = Array.ConvertAll(forms, model.Spacing);

    public Candidate[] Simulate(Partition partition)
    {
        string? tooSmall =
            partition.Sizes.Min() >= options.MinClusterSize
                ? null
                : FormattableString.Invariant($"its smallest cluster has {partition.Sizes.Min():N0} rows, fewer than MinClusterSize");
        ClusterFits? fits = tooSmall is null ? new ClusterFits(target, partition) : null;

        // Clusters take the common draws in the order of their first places, so that labels change nothing.
        int[] order = FirstAppearances(partition);
        return
        [
            .. forms.SelectMany(
                (form, at) =>
                {
                    string? obstacle = tooSmall ?? fits!.Obstacle(form);
                    double[][]? estimates = obstacle is null ? draws.With(model.OfClusterEstimates(fits!, form), order) : null;
                    double[][]? sums = tooSmall is null
                        ? draws.With(model.OfClusteredStatistic(partition, form), [0, .. order.Select(g => g + 1)])
                        : null;
                    double correction = target.Solution.ClusterCorrection(partition);
                    return (Candidate[])
                        [
                            new(
                                partition,
                                FewClusterMethod.Im,
                                form,
                                estimates is null ? null : StudentSimulation.Im(estimates, draws.Count, spacings[at], options),
                                obstacle
                            ),
                            new(
                                partition,
                                FewClusterMethod.Crs,
                                form,
                                estimates is null ? null : SignChangeSimulation.Run(estimates, draws.Count, spacings[at], options),
                                obstacle
                            ),
                            new(
                                partition,
                                FewClusterMethod.Cce,
                                form,
                                sums is null ? null : StudentSimulation.Cce(sums, draws.Count, correction, spacings[at], options),
                                tooSmall
                            ),
                        ];
                }
            ),
        ];
    }

    private int[] FirstAppearances(Partition partition) =>
        [.. model.Layout.Order.Select(row => partition.Codes[row]).Distinct().Take(partition.ClusterCount)];
}
