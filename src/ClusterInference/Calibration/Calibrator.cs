using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>Simulates every test on every candidate, chooses each test's best candidate, and runs it there on the data.</summary>
internal sealed class Calibrator
{
    // The plane must raise a test's size above this many times the level to count. Less is within the noise of fitting it.
    private const double TrendGate = 1.2;

    private readonly CalibrationPlan plan;
    private readonly Target target;
    private readonly CalibrationOptions options;
    private readonly ErrorModel errors;

    private Calibrator(CalibrationPlan plan, ErrorModel errors) =>
        (this.plan, target, options, this.errors) = (plan, plan.Target, plan.Options, errors);

    /// <param name="plan">The coefficient and the recipe.</param>
    /// <param name="partitions">The candidates.</param>
    /// <param name="locations">The locations, for the record.</param>
    /// <param name="ignoredSettings">The caller's warnings about its options.</param>
    /// <param name="progress">Receives the progress.</param>
    public static Choice Choose(
        CalibrationPlan plan,
        Partition[] partitions,
        Locations locations,
        IEnumerable<InferenceWarning> ignoredSettings,
        IProgress<InferenceProgress>? progress
    )
    {
        if (plan.Refusal is { } refusal)
            throw refusal;
        progress?.Report(new InferenceProgress("Fitting the covariance", 0.35));
        using ErrorModel errors = FitErrors(plan);
        var meter = new ProgressMeter(progress, "Simulating size and power", partitions.Length * (1 + plan.Forms.Length) + 1, 0.7, 1);
        Choice choice = new Calibrator(plan, errors).Choose(partitions, locations, ignoredSettings, meter);
        meter.Step();
        return choice;
    }

    private static ErrorModel FitErrors(CalibrationPlan plan)
    {
        bool ofResiduals = plan.Options.Model == CalibrationModel.Residuals;
        var search = new QmleOptions
        {
            EstimateNugget = ofResiduals,
            SmoothKernels = plan.Options.SmoothKernels,
            Likelihood = plan.Options.Likelihood,
            MaxIterations = plan.Options.MaxIterations,
        };
        return ofResiduals
            ? ErrorModel.OfResiduals(plan.Target, plan.Sites, search, plan.HasTrends)
            : ErrorModel.OfScores(plan.Target, plan.Sites, search);
    }

    /// <summary>Ties go to fewer clusters. An excluded candidate has no power, and wins only if all are excluded.</summary>
    private static Candidate MostPowerful(IEnumerable<Candidate> ofOneTest) =>
        ofOneTest.OrderByDescending(candidate => candidate.Power).ThenBy(candidate => candidate.Partition.ClusterCount).First();

    private Choice Choose(Partition[] partitions, Locations locations, IEnumerable<InferenceWarning> ignoredSettings, ProgressMeter meter)
    {
        var simulator = new CandidateSimulator(plan, errors, partitions.Max(partition => partition.ClusterCount));
        Candidate[] candidates = simulator.SimulateAll(partitions, meter);
        ChosenTest[] chosen = Best(candidates);

        bool allowsForTrend = errors.Plane is not null;
        bool isWeak = plan.Forms[0] == TestForm.AndersonRubin && !chosen[0].Evidence.HasStrongFirstStage;
        using (ErrorModel? withPlane = options.CalibrateForTrend && !plan.HasTrends ? errors.WithPlane(isWeak) : null)
        {
            if (withPlane is not null)
                (chosen, allowsForTrend) = (Work.Map(chosen.Length, at => AlsoUnder(withPlane, simulator, chosen[at])), true);
        }

        if (plan.HasTrends)
            chosen = AlsoWithoutPlane(chosen, simulator);

        candidates = Array.ConvertAll(candidates, candidate =>
            Array.Find(chosen, test => test.Candidate.IsSameTest(candidate))?.Candidate ?? candidate
        );
        TestResult[] results = Array.ConvertAll(chosen, Run);
        var correlogram = new Correlogram(errors, target);
        PlainComparison? plain = PlainComparison.Of(chosen, results);
        InferenceWarning[] shared =
        [
            .. ignoredSettings,
            .. plan.Warnings,
            .. errors.Covariance.Warnings,
            .. correlogram.Warnings(chosen[0], allowsForTrend),
            .. CalibrationWarnings.OfPanel(target.Fit, errors.Layout),
        ];
        results[0] = results[0].Warn([.. shared, .. HeadlineChecks.Warnings(chosen, results, plan), .. plain?.Warnings ?? []]);

        var places = new Partition(plan.Sites.PlaceOfRow, plan.Sites.PlaceCount);
        CalibratedTest Finish(ChosenTest test, int at) =>
            new(results[at].Warn([.. shared, .. CalibrationWarnings.OfTest(test, chosen, candidates, plan)]), test, places);
        return new Choice(plan, locations, [.. chosen.Select(Finish)], candidates, errors.Covariance, correlogram.Bins)
        {
            Scale = errors.Scale,
            Plain = plain,
        };
    }

    /// <summary>Each test on its most powerful candidate, the headline first. A test that no candidate suits is absent.</summary>
    private ChosenTest[] Best(Candidate[] candidates)
    {
        Candidate[] best = [.. candidates.GroupBy(candidate => (candidate.Form, candidate.Method)).Select(MostPowerful)];
        Candidate headline = options.MostPowerfulMethod
            ? best.Where(candidate => candidate.Form == plan.Forms[0]).MaxBy(candidate => candidate.Power ?? -1)!
            : best.First(candidate => candidate.Method == options.Method);
        if (headline.ExclusionReason is { } reason)
            throw plan.Refuse(headline.Method, headline.Partition, reason);

        // Tests that chose the same partition and estimator share their refits.
        RefinedEstimator? refined = plan.Estimator(errors);
        var refits = new Dictionary<(Partition, RefinedEstimator?), ClusterFits>();
        ChosenTest WithEvidence(Candidate candidate)
        {
            bool isPlain = candidate.Method == FewClusterMethod.Cce;
            (Partition Clusters, RefinedEstimator? Estimator) key = (candidate.Partition, isPlain ? null : refined);
            if (!refits.TryGetValue(key, out ClusterFits? fits))
                refits[key] = fits = new ClusterFits(target, key.Clusters, key.Estimator);
            return new ChosenTest(candidate, new ClusterEvidence(fits, candidate.Form, isPlain ? null : candidate.Distribution.Weights));
        }

        return
        [
            .. best.Where(candidate => candidate.Simulation is not null).OrderBy(candidate => candidate != headline).Select(WithEvidence),
        ];
    }

    /// <summary>Lowers a test's threshold if it would reject far too often when the errors have their fitted plane.</summary>
    private ChosenTest AlsoUnder(ErrorModel withPlane, CandidateSimulator simulator, ChosenTest test)
    {
        (SimulatedTest fitted, SimulatedTest trended) = (
            test.Candidate.Simulation!,
            simulator.Under(withPlane, test.Candidate, test.Evidence.Fits)
        );
        test = test with { SizeUnderTrend = trended.SizeAt(fitted.Threshold) };
        return test.SizeUnderTrend > TrendGate * options.Alpha
            ? test with
            {
                Candidate = test.Candidate.With(fitted.AlsoUnder(trended)),
                TrendBinds = true,
            }
            : test;
    }

    /// <summary>
    /// Local trends take the plane out of neither CCE nor a level, such as the intercept. Those tests must also hold under the fit
    /// without it, whose range is longer, or they would gain precision from nothing but the change of model.
    /// </summary>
    private ChosenTest[] AlsoWithoutPlane(ChosenTest[] chosen, CandidateSimulator simulator)
    {
        if (errors.Plane is null)
            return chosen;
        using ErrorModel flat = errors.WithoutPlane();
        ChosenTest Stricter(ChosenTest test)
        {
            SimulatedTest other = simulator.Under(flat, test.Candidate, test.Evidence.Fits);
            return test with { Candidate = test.Candidate.With(test.Candidate.Simulation!.AlsoUnder(other)) };
        }

        return Array.ConvertAll(chosen, test => plan.TestsLevel || !test.UsesClusterFits ? Stricter(test) : test);
    }

    /// <summary>Inverting the raw test at the threshold gives the values whose calibrated p-value exceeds the level.</summary>
    private TestResult Run(ChosenTest test)
    {
        SimulatedTest simulation = test.Candidate.Simulation!;
        CalibrationOptions atThreshold = options with { Alpha = simulation.Threshold };
        TestResult raw = test.UsesClusterFits
            ? FewClusterTests.Run(test.Evidence, test.Candidate.Method, atThreshold)
            : FewClusterTests.RunCce(target, test.Candidate.Partition, test.Candidate.Form, atThreshold);
        return raw with
        {
            Options = options,
            Warnings = [.. raw.Warnings.Select(warning => CalibrationWarnings.AtThreshold(warning, test.Candidate, options))],
            RawPValue = raw.PValue,
            PValue = simulation.Calibrate(raw.PValue),
            TimePeriod = Format.Periods(raw.TimePeriod, plan.Sites.TimeAxis?.Period),
        };
    }
}
