using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>
/// Chooses among candidate partitions by simulation: fits a covariance, lowers each test's p-value threshold until its simulated
/// size is at most the level, and runs each test on the candidate where it then has the most power.
/// </summary>
public static class PartitionChoice
{
    /// <summary>Tests one coefficient on the best of your own partitions.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="locations">Where and when the rows were observed.</param>
    /// <param name="candidates">The partitions, each of 2 to 200 clusters.</param>
    /// <param name="options">The hypothesis and the recipe.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static CalibrationResult Infer(
        RegressionFit fit,
        string coefficient,
        Locations locations,
        IEnumerable<Grouping> candidates,
        CalibrationOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(locations);
        ArgumentNullException.ThrowIfNull(candidates);
        using Work.Scope scope = (options ??= new CalibrationOptions()).Begin(cancellationToken);
        Target target = Prepare(fit, coefficient, options);
        Partition[] partitions = Check(candidates, fit, options);
        Sites sites = locations.Resolve(fit.Sample, fit.Solution.Residuals);
        using ErrorModel model = FitErrors(target, sites, options, progress);
        return new CalibrationResult(
            Choose(target, locations, model, partitions, options, IgnoredSettings.Beyond<CalibrationOptions>(options), progress)
        );
    }

    /// <summary>Refuses bad options before any long step starts.</summary>
    internal static Target Prepare(RegressionFit fit, string coefficient, CalibrationOptions options)
    {
        var target = new Target(fit, coefficient);
        target.Resolve(options.Form);
        GaussianModel.CheckSize(fit.Observations, options.Likelihood);
        return target;
    }

    internal static Partition[] Check(IEnumerable<Grouping> candidates, RegressionFit fit, CalibrationOptions options)
    {
        Partition[] partitions = [.. candidates.Select(candidate => candidate.Clusters(fit.Sample))];
        if (partitions.Length == 0)
            throw Guard.Invalid($"There are no candidate partitions. Give at least one.");
        options.CheckSize(partitions.Max(partition => partition.ClusterCount), fit.Observations);
        return partitions;
    }

    internal static ErrorModel FitErrors(Target target, Sites sites, CalibrationOptions options, IProgress<InferenceProgress>? progress)
    {
        progress?.Report(new InferenceProgress("Fitting the covariance", 0.35));
        return new ErrorModel(target, sites, options);
    }

    internal static Choice Choose(
        Target target,
        Locations locations,
        ErrorModel model,
        Partition[] partitions,
        CalibrationOptions options,
        InferenceWarning[] ignoredSettings,
        IProgress<InferenceProgress>? progress
    )
    {
        // Beside the Anderson-Rubin form stands the Wald form, which is what readers of the paper expect to see.
        TestForm[] forms = target.Resolve(options.Form) == TestForm.Wald ? [TestForm.Wald] : [TestForm.AndersonRubin, TestForm.Wald];
        int most = partitions.Max(partition => partition.ClusterCount);
        var simulator = new CandidateSimulator(target, model, forms, most, options);
        var meter = new ProgressMeter(progress, "Simulating size and power", partitions.Length + 1, 0.7, 1);

        // The largest go first, so that no thread is left with a long one at the end.
        Candidate[] candidates =
        [
            .. Work.Map(partitions.Length, at =>
                {
                    Candidate[] simulated = simulator.Simulate(partitions[^(at + 1)]);
                    meter.Step();
                    return simulated;
                })
                .Reverse()
                .SelectMany(simulated => simulated),
        ];

        Candidate[] best =
        [
            .. candidates
                .GroupBy(candidate => (candidate.Form, candidate.Method))
                .Select(test =>
                    test.OrderByDescending(candidate => candidate.Power).ThenBy(candidate => candidate.Partition.ClusterCount).First()
                ),
        ];
        Candidate headline = options.MostPowerfulMethod
            ? best.Where(candidate => candidate.Form == forms[0]).MaxBy(candidate => candidate.Power ?? -1)!
            : best.First(candidate => candidate.Method == options.Method);
        if (headline.ExclusionReason is { } reason)
            throw Guard.Invalid(
                $"No candidate partition suits {FewClusterTests.Label(headline.Method, headline.Form, false)}: with {headline.Partition.ClusterCount} clusters, {reason}. Give partitions whose clusters all qualify, or for a regressor that is constant over whole regions, set Method to CCE.{target.Fit.Sample.DroppedNote}"
            );

        var correlogram = new Correlogram(model, target);
        InferenceWarning[] shared =
        [
            .. ignoredSettings,
            .. model.Covariance.Warnings,
            .. correlogram.Warnings(headline.Partition),
            .. CalibrationWarnings.OfPanel(target.Fit, model.Layout),
        ];
        Dictionary<Partition, ClusterFits> fits = best.Where(candidate => candidate.Power is not null)
            .Select(candidate => candidate.Partition)
            .Distinct()
            .ToDictionary(partition => partition, partition => new ClusterFits(target, partition));
        CalibratedTest[] tests =
        [
            .. best.Where(candidate => candidate.Power is not null)
                .OrderBy(candidate => candidate != headline)
                .Select(candidate =>
                    Calibrate(
                        target,
                        candidate,
                        fits[candidate.Partition],
                        options,
                        model.Layout.Sites.TimeAxis?.Period,
                        [.. shared, .. CalibrationWarnings.OfTest(candidate, candidate == headline, candidates, options)]
                    )
                ),
        ];
        meter.Step();
        return new Choice(
            target,
            locations,
            model.Layout.Sites,
            options,
            tests,
            candidates,
            model.Covariance,
            model.Scale,
            correlogram.Bins
        );
    }

    private static CalibratedTest Calibrate(
        Target target,
        Candidate chosen,
        ClusterFits fits,
        CalibrationOptions options,
        string? period,
        InferenceWarning[] warnings
    )
    {
        // Inverting the raw test at the threshold gives the values whose calibrated p-value exceeds the level.
        SimulatedTest simulation = chosen.Simulation!;
        TestResult raw = FewClusterTests.Run(
            target,
            chosen.Partition,
            fits,
            chosen.Method,
            chosen.Form,
            options with
            {
                Alpha = simulation.Threshold,
            }
        );
        TestResult test = raw with
        {
            Options = options,
            RawPValue = raw.PValue,
            PValue = simulation.Calibrate(raw.PValue),
            TimePeriod = Format.Periods(raw.TimePeriod, period),
        };
        return new CalibratedTest(test.Warn(warnings), chosen, fits.Describe());
    }
}
