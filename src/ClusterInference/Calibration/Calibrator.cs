using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>Simulates every test on every candidate, chooses each test's best candidate, and runs it there on the data.</summary>
internal sealed class Calibrator(Target target, ErrorModel errors, CalibrationOptions options)
{
    // Beside the Anderson-Rubin form stands the Wald form, which is what readers of the paper expect to see.
    private readonly TestForm[] forms = [.. ((TestForm[])[options.Form.Resolve(target), TestForm.Wald]).Distinct()];

    /// <param name="partitions">The candidates.</param>
    /// <param name="locations">The locations, for the record.</param>
    /// <param name="ignoredSettings">The caller's warnings about its options.</param>
    /// <param name="progress">Receives the progress.</param>
    public Choice Choose(
        Partition[] partitions,
        Locations locations,
        InferenceWarning[] ignoredSettings,
        IProgress<InferenceProgress>? progress
    )
    {
        var meter = new ProgressMeter(progress, "Simulating size and power", partitions.Length + 1, 0.7, 1);
        Candidate[] candidates = SimulateAll(partitions, meter);
        Candidate[] best = [.. candidates.GroupBy(candidate => (candidate.Form, candidate.Method)).Select(MostPowerful)];
        Candidate headline = Headline(best);

        var correlogram = new Correlogram(errors, target);
        InferenceWarning[] shared =
        [
            .. ignoredSettings,
            .. errors.Covariance.Warnings,
            .. correlogram.Warnings(headline.Partition),
            .. CalibrationWarnings.OfPanel(target.Fit, errors.Layout),
        ];

        // Tests that chose the same partition share its refits.
        var places = new Partition(errors.Layout.Sites.PlaceOfRow, errors.Layout.Sites.PlaceCount);
        var refits = new Dictionary<Partition, ClusterFits>();
        var tests = new List<CalibratedTest>();
        foreach (Candidate chosen in best.Where(candidate => candidate.Simulation is not null).OrderBy(candidate => candidate != headline))
        {
            if (!refits.TryGetValue(chosen.Partition, out ClusterFits? fits))
                refits[chosen.Partition] = fits = new ClusterFits(target, chosen.Partition);
            TestResult test = Run(chosen, fits)
                .Warn([.. shared, .. CalibrationWarnings.OfTest(chosen, chosen == headline, candidates, options)]);
            tests.Add(new CalibratedTest(test, chosen, fits.Describe(places)));
        }

        meter.Step();
        return new Choice(
            target,
            locations,
            errors.Layout.Sites,
            options,
            [.. tests],
            candidates,
            errors.Covariance,
            errors.Scale,
            correlogram.Bins
        );
    }

    /// <summary>Ties go to fewer clusters. An excluded candidate has no power, and wins only if all are excluded.</summary>
    private static Candidate MostPowerful(IEnumerable<Candidate> ofOneTest) =>
        ofOneTest.OrderByDescending(candidate => candidate.Power).ThenBy(candidate => candidate.Partition.ClusterCount).First();

    private Candidate[] SimulateAll(Partition[] partitions, ProgressMeter meter)
    {
        var simulator = new CandidateSimulator(target, errors, forms, partitions.Max(partition => partition.ClusterCount), options);
        var simulated = new Candidate[partitions.Length][];

        // The largest go first, so that no thread is left with a long one at the end.
        Work.For(partitions.Length, at =>
        {
            simulated[^(at + 1)] = simulator.Simulate(partitions[^(at + 1)]);
            meter.Step();
        });
        return [.. simulated.SelectMany(tests => tests)];
    }

    private Candidate Headline(Candidate[] best)
    {
        Candidate headline = options.MostPowerfulMethod
            ? best.Where(candidate => candidate.Form == forms[0]).MaxBy(candidate => candidate.Power ?? -1)!
            : best.First(candidate => candidate.Method == options.Method);
        if (headline.ExclusionReason is { } reason)
            throw Guard.Invalid(
                $"No candidate partition suits {FewClusterTests.Label(headline.Method, headline.Form, false)}: with {headline.Partition.ClusterCount} clusters, {reason}. Give partitions whose clusters all qualify, or for a regressor that is constant over whole regions, set Method to CCE.{target.Fit.Sample.DroppedNote}"
            );
        return headline;
    }

    /// <summary>Inverting the raw test at the threshold gives the values whose calibrated p-value exceeds the level.</summary>
    private TestResult Run(Candidate chosen, ClusterFits fits)
    {
        SimulatedTest simulation = chosen.Simulation!;
        CalibrationOptions atThreshold = options with { Alpha = simulation.Threshold };
        TestResult raw = FewClusterTests.Run(target, chosen.Partition, fits, chosen.Method, chosen.Form, atThreshold);
        return raw with
        {
            Options = options,
            RawPValue = raw.PValue,
            PValue = simulation.Calibrate(raw.PValue),
            TimePeriod = Format.Periods(raw.TimePeriod, errors.Layout.Sites.TimeAxis?.Period),
        };
    }
}
