using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;

namespace ClusterInference.Calibration;

/// <summary>
/// Chooses among candidate partitions by simulation: fits a covariance, lowers each test's p-value threshold until its simulated
/// size is at most the level, and runs each test on the candidate where it then has the most power.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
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
        using Work.Scope scope = (options ??= new CalibrationOptions()).Begin(fit, cancellationToken);
        Target target = Prepare(Target.Of(fit, coefficient), options);
        Partition[] partitions = Check(candidates, fit, options);
        var recipe = new Recipe(target, locations, locations.Resolve(fit.Sample, fit.Model.Scores.Residuals), options)
        {
            IgnoredSettings = IgnoredSettings.Beyond<CalibrationOptions>(options),
        };
        return new CalibrationResult(Calibrator.Run(Shortlist.Of(recipe, partitions), progress));
    }

    /// <summary>Refuses bad options before any long step starts.</summary>
    internal static Target Prepare(Target target, CalibrationOptions options)
    {
        TestForm form = options.Form.Resolve(target);
        GaussianModel.CheckSize(target.Model.Count, options.Likelihood);
        if (options.Refinements.Length > 0 && RefinedEstimator.Obstacle(target, form) is { } reason)
            throw Guard.Invalid(
                $"{Wording.And(options.Refinements)} cannot be used, because {reason}. {Setting.Of(nameof(CalibrationOptions.Efficient))} and its parts are for OLS, and for the Anderson-Rubin form of one endogenous regressor with one instrument. Use the default options."
            );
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
}
