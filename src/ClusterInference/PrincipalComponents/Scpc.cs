using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.PrincipalComponents;

/// <summary>
/// Spatial correlation principal components (Müller and Watson). The standard error comes from the scores' projections on the few
/// broadest patterns that the map allows, and the critical value holds for any exponential correlation up to a stated average.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Scpc
{
    // With fewer places, no pattern is left beside the mean that is not a single pair's difference.
    private const int FewestPlaces = 4;

    /// <summary>Tests one coefficient or linear combination, and gives its confidence interval.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">A coefficient's name or a linear combination.</param>
    /// <param name="locations">Where the rows were observed. Rows at one place may depend on each other in any way.</param>
    /// <param name="options">The hypothesis and the strongest dependence to allow for.</param>
    /// <param name="progress">Receives the progress.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidInputException">The locations are not valid, or hold fewer than four places.</exception>
    public static ScpcResult Infer(
        RegressionFit fit,
        LinearCombination coefficient,
        Locations locations,
        ScpcOptions? options = null,
        IProgress<InferenceProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(coefficient);
        ArgumentNullException.ThrowIfNull(locations);
        using Work.Scope scope = (options ??= new ScpcOptions()).Begin(fit, cancellationToken);
        Target target = coefficient.Resolve(fit);
        Sites sites = locations.Resolve(fit.Sample, fit.Model.Scores.Residuals);
        if (sites.PlaceCount < FewestPlaces)
            throw Guard.Invalid(
                $"SCPC needs at least {FewestPlaces} distinct places, and the rows have {sites.PlaceCount}. Check the coordinates.{fit.Sample.DroppedNote}"
            );
        progress?.Report(new InferenceProgress("Finding the principal components", 0));
        var benchmark = new Benchmark(new CellMap(sites), options.AverageCorrelation);
        var testing = new ProgressMeter(progress, "Finding the critical values", steps: 1, from: 0.5);
        ScpcResult result = Run(target, locations, benchmark, options);
        testing.Step();
        return result;
    }

    /// <summary>The test under a benchmark, which depends on the places alone.</summary>
    internal static ScpcResult Run(Target target, Locations locations, Benchmark benchmark, ScpcOptions options)
    {
        Sites sites = benchmark.Sites;
        var scores = new ProjectedScores(new Partition(sites.PlaceOfRow, sites.PlaceCount), benchmark.Components);
        double error = scores.StandardError(target);
        var allows = new AllowedDependence { Warnings = [.. Warnings(target, sites)] };
        var checks = new ModelChecks(target.Fit, allows, scores.Covariance);
        TestResult Test(string method, WorstCase worst) => checks.Finish(worst.Test(method, target, error, options), target);

        List<TestResult> tests = [Test("SCPC (unconditional)", benchmark.Unconditional)];
        if (options.Conditional)
        {
            (double[][] exact, double[][] published) = scores.ConditionalForms(target);
            tests.Insert(0, Test("SCPC", benchmark.Unconditional.And(benchmark.Under(exact)).And(benchmark.Under(published))));
        }

        return new ScpcResult(target.Fit, locations, tests.AsReadOnly(), benchmark.Components.Length, sites.PlaceCount, benchmark.Range);
    }

    private static IEnumerable<InferenceWarning> Warnings(Target target, Sites sites)
    {
        foreach (InferenceWarning warning in sites.Warnings)
            yield return warning;
        if (sites.Times is not null)
            yield return InferenceWarning.Ignored(
                [Setting.Of(nameof(Locations.WithTime))],
                $"SCPC adds up each place's rows over all times"
            );
        if (Trend.Shared(target, sites, Vectors.Indices(sites.RowCount)) is { } trend)
            yield return InferenceWarning.Of(
                WarningKind.LongRangeDependence,
                $"{trend} That is broader than the dependence which SCPC allows for, so it may reject too often. Control for it, with the coordinates or regional effects."
            );
    }
}
