using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Variance;

namespace ClusterInference.Calibration;

/// <summary>Simulates IM, CRS and CCE, in each form, on candidate partitions.</summary>
internal sealed class CandidateSimulator(Target target, ErrorModel errors, TestForm[] forms, int mostClusters, CalibrationOptions options)
{
    private readonly NormalDraws draws = new(mostClusters + 1, options.Draws, options.Seed);
    private readonly EvidenceCovariance[] evidence = Array.ConvertAll(forms, form => new EvidenceCovariance(target, errors, form));

    private readonly Boundaries boundaries = new(errors.Layout);

    public Candidate[] Simulate(Partition partition)
    {
        if (partition.Sizes.Min() < options.MinClusterSize)
        {
            string reason = FormattableString.Invariant(
                $"its smallest cluster has {partition.Sizes.Min():N0} rows, fewer than MinClusterSize"
            );
            return [.. forms.SelectMany(form => Excluded(partition, form, reason, Enum.GetValues<FewClusterMethod>()))];
        }

        // Clusters take the common draws in the order of their first places, so that labels change nothing.
        int[] order = [.. errors.Layout.Order.Select(row => partition.Codes[row]).Distinct().Take(partition.ClusterCount)];
        var fits = new ClusterFits(target, partition);
        return [.. evidence.SelectMany(form => OnClusterEstimates(form, fits, order).Append(OnFullSample(form, partition, order)))];
    }

    private IEnumerable<Candidate> Excluded(Partition partition, TestForm form, string reason, params FewClusterMethod[] methods) =>
        methods.Select(method => new Candidate(boundaries, partition, method, form, null, reason));

    /// <summary>How far each alternative moves the evidence.</summary>
    private double[] Shifts(EvidenceCovariance covariance) =>
        options.PowerDistances is { } own
            ? Vectors.Scaled([.. own], covariance.Slope)
            : Vectors.Scaled(SimulatedTest.Alternatives, covariance.StandardError);

    /// <summary>IM and CRS, on the same draws of the G clusters' evidence.</summary>
    private IEnumerable<Candidate> OnClusterEstimates(EvidenceCovariance covariance, ClusterFits fits, int[] order)
    {
        (Partition partition, TestForm form) = (fits.Partition, covariance.Form);
        if (fits.Obstacle(form) is { } obstacle)
            return Excluded(partition, form, obstacle, FewClusterMethod.Im, FewClusterMethod.Crs);

        double[][] estimates = draws.With(covariance.OfClusterEstimates(fits), order);
        SimulatedTest im = StudentSimulation.Im(estimates, draws.Count, Shifts(covariance), options);
        SimulatedTest crs = SignChangeSimulation.Run(estimates, draws.Count, Shifts(covariance), options);
        return
        [
            new(boundaries, partition, FewClusterMethod.Im, form, im, null),
            new(boundaries, partition, FewClusterMethod.Crs, form, crs, null),
        ];
    }

    /// <summary>CCE, on draws of the estimate's error and then the G clusters' scores.</summary>
    private Candidate OnFullSample(EvidenceCovariance covariance, Partition partition, int[] order)
    {
        double[][] sums = draws.With(covariance.OfClusteredStatistic(partition), [0, .. order.Select(cluster => cluster + 1)]);
        double multiplier = Cr1.MultiplierOf(target.Model, partition);
        SimulatedTest cce = StudentSimulation.Cce(sums, draws.Count, multiplier, Shifts(covariance), options);
        return new Candidate(boundaries, partition, FewClusterMethod.Cce, covariance.Form, cce, null);
    }
}
