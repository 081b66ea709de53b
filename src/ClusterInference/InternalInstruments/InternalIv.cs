using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;

namespace ClusterInference.InternalInstruments;

/// <summary>
/// Estimation when a regressor may be correlated with other rows' errors in its cluster, through feedback or spillovers
/// (Mikusheva, Sølvsten and Jing). Each row's controls are estimated without the rows that are open to it, which gives a correctly
/// centred estimate x′Ay / x′Ax and an Anderson–Rubin confidence set that survives weak identification.
/// </summary>
public static class InternalIv
{
    /// <summary>Estimates and tests one coefficient. Every other regressor is taken to be strictly exogenous.</summary>
    /// <param name="fit">An OLS fit, which supplies the rows, controls, effects and weights.</param>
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
        using Work.Scope scope = (options ??= new InternalIvOptions()).Begin(cancellationToken);
        var meter = new ProgressMeter(progress, "Building the instrument", 2);
        var estimator = new InternalIvEstimator(fit, coefficient, clusters, options);
        meter.Step();
        InternalIvResult result = estimator.TryRun(exclusion)
            ?? throw Guard.Invalid(
                $"No identifying variation is left in '{coefficient}' under {exclusion}: without a row's open partners, the controls and effects explain it completely. Open fewer pairs, or drop the effects at the cluster level."
            );
        meter.Step();
        return result;
    }

    /// <summary>Repeats the analysis over cutoffs or lengths of feedback, to show how much the answer depends on them.</summary>
    /// <param name="fit">An OLS fit, which supplies the rows, controls, effects and weights.</param>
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
        using Work.Scope scope = (options ??= new InternalIvOptions()).Begin(cancellationToken);
        double[] all = Guard.FiniteCopy(values, nameof(values));
        Guard.InRange(all.Length, 1, 1_000, "The number of values to sweep");
        var meter = new ProgressMeter(progress, "Sweeping", all.Length);
        var estimator = new InternalIvEstimator(fit, coefficient, clusters, options);
        return new InternalIvSweep(
            fit,
            estimator.LeastSquaresTest,
            [
                .. all.Select(value =>
                {
                    var point = new SweepPoint(value, estimator.TryRun(exclusionAt(value)));
                    meter.Step();
                    return point;
                }),
            ]
        );
    }
}
