using ClusterInference.Data;
using ClusterInference.FewClusters;
using ClusterInference.FewClusters.Simulation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>Sets up every test on every candidate partition, in each form, and simulates it under the fitted covariance.</summary>
internal sealed class Trials(Shortlist shortlist, Simulator fitted, ProgressMeter meter)
{
    private readonly Recipe recipe = shortlist.Recipe;
    private readonly Boundaries boundaries = new(fitted.Errors.Layout);

    /// <summary>The trials by partition, then by form, then by method.</summary>
    public Trial[] Run()
    {
        Trial[][] byPartition = Work.MapFromLast(shortlist.Partitions, SetUp, meter);
        Dictionary<TestForm, double[]> shifts = recipe.Forms.ToDictionary(form => form, form => Shifts(form, byPartition));
        Trial Simulated(Trial trial) =>
            trial.Test is { } test ? trial with { Candidate = trial.Candidate.With(fitted.Simulate(test, shifts[test.Form])) } : trial;
        return [.. Work.MapFromLast(byPartition, trials => Array.ConvertAll(trials, Simulated), meter).SelectMany(trials => trials)];
    }

    private Trial[] SetUp(Partition partition) =>
        [.. recipe.Forms.SelectMany(form => recipe.Options.IsLargeEnough(partition) ? Tests(partition, form) : TooSmall(partition, form))];

    private IEnumerable<Trial> TooSmall(Partition partition, TestForm form)
    {
        var reason = Wording.Of(
            $"its smallest cluster has {Format.Rows(partition.Sizes.Min())}, fewer than {Setting.Of(nameof(CalibrationOptions.MinClusterSize))}"
        );
        return Enum.GetValues<FewClusterMethod>()
            .Select(method => new Trial(new Candidate(boundaries, partition, method, form, reason), null));
    }

    private IEnumerable<Trial> Tests(Partition partition, TestForm form)
    {
        ClusterFits fits = shortlist.Refits.Refined(partition, fitted.Errors);
        string? obstacle = fits.Obstacle(form, shortlist.LeavesOut);
        var evidence = new Lazy<ClusterEvidence>(() =>
            ClusterEvidence.Under(fitted.Covariance(form), fits, recipe.Options.PrecisionWeights)
        );
        foreach (FewClusterMethod method in Enum.GetValues<FewClusterMethod>())
        {
            Wording? reason = method.FitsClustersAlone() && obstacle is not null ? Wording.Plain(obstacle) : null;
            ClusterTest? test = reason is null ? method.On(recipe.Target, partition, form, () => evidence.Value) : null;
            yield return new Trial(new Candidate(boundaries, partition, method, form, reason), test);
        }
    }

    /// <summary>How far each alternative moves the evidence: by the caller's distances, or by so many standard errors.</summary>
    private double[] Shifts(TestForm form, Trial[][] trials)
    {
        EvidenceCovariance covariance = fitted.Covariance(form);
        if (recipe.Options.PowerDistances is { } own)
            return Vectors.Scaled([.. own], covariance.Slope);
        if (recipe.Options.Refinements.Length == 0)
            return Vectors.Scaled(SimulatedTest.Alternatives, covariance.StandardError);

        // A refined estimate can be so much more precise than the full sample's that every candidate would have the power 1. The
        // least error of all would err the other way: it can belong to two or three clusters, whose test has almost no power.
        double HalfWidth(ClusterEvidence one) => one.ErrorOfMean * Tails.StudentTCritical(recipe.Options.Alpha / 2, one.Used.Length - 1);
        ClusterEvidence? narrowest = trials
            .SelectMany(own => own)
            .Select(trial => trial.Test?.Evidence)
            .OfType<ClusterEvidence>()
            .MinBy(HalfWidth);
        return Vectors.Scaled(SimulatedTest.Alternatives, narrowest?.ErrorOfMean ?? covariance.StandardError);
    }
}
