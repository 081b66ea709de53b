using System.ComponentModel;
using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Threading;

namespace ClusterInference.FewClusters;

/// <summary>The IM and CRS tests on a vector of estimates. On a fit, call <c>fit.Im</c>, <c>fit.Crs</c> or <c>fit.Cce</c>.</summary>
public static class FewClusterTests
{
    /// <summary>Tests one coefficient.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="options">The test, its form and the hypothesis.</param>
    /// <param name="cancellationToken">Stops the test.</param>
    /// <exception cref="InvalidInputException">For IM and CRS, some cluster does not identify the coefficient.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static TestResult Infer(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        FewClusterOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(clusters);
        using Work.Scope scope = (options ??= new FewClusterOptions()).Begin(fit, cancellationToken);
        Target target = Target.Of(fit, coefficient);
        Partition partition = clusters.Clusters(fit.Sample);
        TestForm form = options.Form.Resolve(target);
        ClusterTest test = options.Method.On(target, partition, form, () => WholeEvidence(new ClusterFits(target, partition), form));
        return test.Run(options).Warn(IgnoredSettings.Beyond<FewClusterOptions>(options));
    }

    /// <summary>Estimates one coefficient in each cluster alone.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static ClusterEstimates EstimateByCluster(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(clusters);
        using Work.Scope scope = fit.Begin(cancellationToken);
        return new ClusterEstimates(new ClusterFits(Target.Of(fit, coefficient), clusters.Clusters(fit.Sample)));
    }

    /// <summary>The IM test on estimates from any model.</summary>
    /// <param name="estimates">One estimate per cluster; with <paramref name="firstStages"/>, the reduced forms.</param>
    /// <param name="options">The hypothesis.</param>
    /// <param name="firstStages">One first stage per cluster for the Anderson–Rubin form; null for the Wald form.</param>
    public static TestResult Im(IEnumerable<double> estimates, TestOptions? options = null, IEnumerable<double>? firstStages = null) =>
        OnVector(FewClusterMethod.Im, ImTest.Run, estimates, firstStages, options);

    /// <summary>The CRS test on estimates from any model.</summary>
    /// <param name="estimates">One estimate per cluster; with <paramref name="firstStages"/>, the reduced forms.</param>
    /// <param name="options">The hypothesis; pass <see cref="SimulationOptions"/> to set the seed used above 20 clusters.</param>
    /// <param name="firstStages">One first stage per cluster for the Anderson–Rubin form; null for the Wald form.</param>
    public static TestResult Crs(IEnumerable<double> estimates, TestOptions? options = null, IEnumerable<double>? firstStages = null) =>
        OnVector(FewClusterMethod.Crs, CrsTest.Run, estimates, firstStages, options);

    /// <summary>Given clusters are never left out.</summary>
    private static ClusterEvidence WholeEvidence(ClusterFits fits, TestForm form) =>
        fits.Obstacle(form) is { } obstacle
            ? throw Guard.Invalid(
                $"{obstacle}. Merge clusters so that each has some, or use CCE, the wild bootstrap or score subsampling.{fits.Target.Fit.Sample.DroppedNote}"
            )
            : new ClusterEvidence(fits, form);

    private static TestResult OnVector(
        FewClusterMethod method,
        Func<string, string, ClusterLines, TestOptions, TestResult> run,
        IEnumerable<double> estimates,
        IEnumerable<double>? firstStages,
        TestOptions? options
    )
    {
        (options ??= new SimulationOptions()).Validate();
        using Work.Scope scope = Work.Enter(options.MaxThreads);
        double[] levels = Guard.FiniteCopy(estimates, nameof(estimates));
        double[]? slopes = firstStages is null ? null : Guard.FiniteCopy(firstStages, nameof(firstStages));
        if (levels.Length < 2 || (slopes ?? levels).Length != levels.Length)
            throw Guard.Invalid(
                $"There are {levels.Length} estimates and {slopes?.Length ?? 0} first stages. Give at least two clusters, and either no first stages or one for each."
            );
        string label = method.Label(slopes is null ? TestForm.Wald : TestForm.AndersonRubin, instrumented: false);
        return (run(label, "parameter", new ClusterLines(levels, slopes), options) with { Observations = levels.Length })
            .WithClusters(levels.Length)
            .Warn(IgnoredSettings.Beyond<SimulationOptions>(options));
    }
}
