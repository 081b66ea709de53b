using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.Calibration;

/// <summary>Simulates IM, CRS and CCE, in each form, on candidate partitions.</summary>
internal sealed class CandidateSimulator
{
    private readonly CalibrationPlan plan;
    private readonly CalibrationOptions options;
    private readonly ErrorModel errors;
    private readonly NormalDraws draws;
    private readonly (EvidenceCovariance Covariance, FullSampleError Full)[] forms;

    public CandidateSimulator(CalibrationPlan plan, ErrorModel errors, int mostClusters)
    {
        (this.plan, options, this.errors) = (plan, plan.Options, errors);
        draws = new NormalDraws(mostClusters + 1, options.Draws, options.Seed);
        forms =
        [
            .. from form in plan.Forms
            let covariance = new EvidenceCovariance(plan.Target, errors, form)
            select (covariance, new FullSampleError(form, covariance.Slope, covariance.StandardError())),
        ];
    }

    /// <summary>Every test on every partition.</summary>
    public Candidate[] SimulateAll(Partition[] partitions, ProgressMeter meter)
    {
        CandidateDistribution[] distributions = [.. LargestFirst(partitions, Describe, meter).SelectMany(ofForms => ofForms)];
        Dictionary<TestForm, double[]> shifts = forms.ToDictionary(form => form.Full.Form, form => Shifts(form.Full, distributions));
        var boundaries = new Boundaries(errors.Layout);
        Candidate[] Tests(CandidateDistribution distribution) =>
            [
                .. from method in Enum.GetValues<FewClusterMethod>()
                let isSuited = distribution.ReasonAgainst(method) is null
                select new Candidate(
                    boundaries,
                    distribution,
                    method,
                    isSuited ? Simulate(distribution, method, shifts[distribution.Full.Form]) : null
                ),
            ];
        return [.. LargestFirst(distributions, Tests, meter).SelectMany(tests => tests)];
    }

    /// <summary>A chosen test's behaviour at the null if the errors had another covariance. Its estimator and weights stay as they are.</summary>
    public SimulatedTest Under(ErrorModel other, Candidate chosen, ClusterFits fits)
    {
        var covariance = new EvidenceCovariance(plan.Target, other, chosen.Form);
        CandidateDistribution distribution =
            chosen.Method == FewClusterMethod.Cce
                ? chosen.Distribution with
                {
                    OfFullSample = covariance.OfClusteredStatistic(chosen.Partition),
                }
                : chosen.Distribution with
                {
                    OfClusters = covariance.OfClusterEstimates(fits),
                };
        return Simulate(distribution, chosen.Method, [0]);
    }

    // So that no thread is left with a long one at the end.
    private static TResult[] LargestFirst<T, TResult>(T[] items, Func<T, TResult> work, ProgressMeter meter)
    {
        var results = new TResult[items.Length];
        Work.For(items.Length, at =>
        {
            results[^(at + 1)] = work(items[^(at + 1)]);
            meter.Step();
        });
        return results;
    }

    private CandidateDistribution[] Describe(Partition partition)
    {
        if (!options.IsLargeEnough(partition))
        {
            string reason = $"its smallest cluster has {Format.Rows(partition.Sizes.Min())}, fewer than MinClusterSize";
            return [.. forms.Select(form => new CandidateDistribution(partition, form.Full) { TooSmall = reason })];
        }

        // Clusters take the common draws in the order of their first places, so that labels change nothing.
        int[] order = [.. errors.Layout.Order.Select(row => partition.Codes[row]).Distinct().Take(partition.ClusterCount)];
        var fits = new ClusterFits(plan.Target, partition, plan.Estimator(errors));
        return [.. forms.Select(form => Describe(form.Covariance, form.Full, fits, order))];
    }

    private CandidateDistribution Describe(EvidenceCovariance covariance, FullSampleError full, ClusterFits fits, int[] order)
    {
        var distribution = new CandidateDistribution(fits.Partition, full)
        {
            Order = order,
            Obstacle = fits.Obstacle(full.Form, plan.LeavesOut),
            OfFullSample = covariance.OfClusteredStatistic(fits.Partition),
        };
        if (distribution.Obstacle is not null)
            return distribution;

        distribution = distribution with
        {
            Used = [.. order.Intersect(fits.Identifying(full.Form))],
            OfClusters = covariance.OfClusterEstimates(fits),
        };
        return options.PrecisionWeights
            ? distribution with
            {
                Weights = ClusterEvidence.CappedPrecisions(distribution.Variances, distribution.Used),
            }
            : distribution;
    }

    /// <summary>How far each alternative moves the evidence.</summary>
    private double[] Shifts(FullSampleError full, CandidateDistribution[] distributions)
    {
        if (options.PowerDistances is { } own)
            return Vectors.Scaled([.. own], full.Slope);

        // A refined estimate can be so much more precise than the full sample's that every candidate would have the power 1. The
        // least error of all would err the other way: it can belong to two or three clusters, whose test has almost no power.
        double HalfWidth(CandidateDistribution one) => one.ErrorOfMean * Tails.StudentTCritical(options.Alpha / 2, one.Used.Length - 1);
        CandidateDistribution? narrowest = distributions.Where(one => options.Refinements.Length > 0 && one.Used.Length > 1).MinBy(HalfWidth);
        return Vectors.Scaled(SimulatedTest.Alternatives, narrowest?.ErrorOfMean ?? full.StandardError);
    }

    private SimulatedTest Simulate(CandidateDistribution distribution, FewClusterMethod method, double[] shifts)
    {
        if (method == FewClusterMethod.Cce)
        {
            double[][] sums = draws.With(distribution.OfFullSample, [0, .. distribution.Order.Select(cluster => cluster + 1)]);
            return StudentSimulation.Cce(sums, draws.Count, Cr1.MultiplierOf(plan.Target.Model, distribution.Partition), shifts, options);
        }

        double[]? weights = distribution.Weights is { } all ? Vectors.Gather(all, distribution.Used) : null;
        double[][] evidence = draws.With(distribution.OfClusters, distribution.Used, weights);
        return method == FewClusterMethod.Im
            ? StudentSimulation.Im(evidence, weights, draws.Count, shifts, options)
            : SignChangeSimulation.Run(evidence, weights, draws.Count, shifts, options);
    }
}
