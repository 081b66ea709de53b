using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Threading;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Estimation when a regressor may be correlated with other rows' errors in its cluster, through feedback or spillovers
/// (Mikusheva, Sølvsten and Jing). Each row's controls are estimated without the rows that are open to it, which gives a correctly
/// centred estimate x′Ay / x′Ax and an Anderson–Rubin confidence set that survives weak identification.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class InternalIv
{
    /// <summary>
    /// Estimates and tests one coefficient. Its regressor is instrumented, and with it every term built from a lag of the outcome
    /// and those in <see cref="InternalIvOptions.Predetermined"/>. The other regressors are taken to be strictly exogenous.
    /// </summary>
    /// <param name="fit">Supplies the rows, regressors, effects and weights. A 2SLS fit's instruments may respond to other rows' errors.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="exclusion">Which pairs of rows are open.</param>
    /// <param name="options">The hypothesis, model and variance.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidInputException">A listed pair is not allowed, or no identifying variation is left.</exception>
    public static InternalIvResult Infer(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        Exclusion exclusion,
        InternalIvOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(exclusion);
        using Work.Scope scope = (options ??= new InternalIvOptions()).Begin(fit, cancellationToken);
        var meter = new ProgressMeter(progress, "Building the instrument", 2);
        var estimator = new InternalIvEstimator(fit, coefficient, clusters, exclusion, options);
        meter.Step();
        InternalIvResult result = estimator.TryRun(exclusion)
            ?? throw Guard.Invalid(
                $"No identifying variation is left in {Guard.List(estimator.Roles.Instrumented.Select(column => column.Name))} under {exclusion}: without a row's open partners, the controls and effects explain an instrumented regressor completely. Open fewer pairs{(fit.Model.Terms.Effects.Length == 0 ? "" : ", or drop the effects at the cluster level")}.{fit.Sample.DroppedNote}"
            );
        meter.Step();
        return result;
    }

    /// <summary>Repeats the analysis over cutoffs or lengths of feedback, to show how much the answer depends on them.</summary>
    /// <param name="fit">Supplies the rows, regressors, effects and weights. A 2SLS fit's instruments may respond to other rows' errors.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="values">The cutoffs or lengths.</param>
    /// <param name="exclusionAt">The pattern for one of them.</param>
    /// <param name="options">The hypothesis, model and variance.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static InternalIvSweep Sweep(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        IEnumerable<double> values,
        Func<double, Exclusion> exclusionAt,
        InternalIvOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(exclusionAt);
        using Work.Scope scope = (options ??= new InternalIvOptions()).Begin(fit, cancellationToken);
        double[] all = Guard.FiniteCopy(values, nameof(values));
        Guard.InRange(all.Length, 1, 1_000, "The number of values to sweep");
        var meter = new ProgressMeter(progress, "Sweeping", all.Length);
        Exclusion[] patterns = [.. all.Select(value => exclusionAt(value) ?? throw new ArgumentNullException(nameof(exclusionAt)))];
        var estimator = new InternalIvEstimator(fit, coefficient, clusters, patterns[0], options);
        var points = new List<SweepPoint>();
        foreach ((double value, Exclusion pattern) in all.Zip(patterns))
        {
            points.Add(new SweepPoint(value, estimator.TryRun(pattern)));
            meter.Step();
        }

        return new InternalIvSweep(fit, estimator.LeastSquaresTest, [.. points]);
    }
}
