using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Results;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference.FewClusters;

/// <summary>The IM, CRS and CCE tests on clusters that you give, from a fit or from a vector of estimates.</summary>
public static class FewClusterTests
{
    /// <summary>Tests one coefficient.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="options">The test, its form and the hypothesis.</param>
    /// <param name="cancellationToken">Stops the test.</param>
    /// <exception cref="InvalidInputException">For IM and CRS, some cluster does not identify the coefficient.</exception>
    public static TestResult Infer(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        FewClusterOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(clusters);
        using Work.Scope scope = (options ??= new FewClusterOptions()).Begin(cancellationToken);
        Target target = Target.Of(fit, coefficient);
        Partition partition = clusters.Clusters(fit.Sample);
        TestForm form = options.Form.Resolve(target);
        InferenceWarning[] ignored = IgnoredSettings.Beyond<FewClusterOptions>(options);
        if (options.Method == FewClusterMethod.Cce)
            return RunCce(target, partition, form, options).Warn(ignored);

        var fits = new ClusterFits(target, partition);
        if (fits.Obstacle(form) is { } obstacle)
            throw Guard.Invalid(
                $"{obstacle}. Merge clusters so that each has some, or use CCE, the wild bootstrap or score subsampling.{fit.Sample.DroppedNote}"
            );
        return Run(new ClusterEvidence(fits, form), options.Method, options).Warn(ignored);
    }

    /// <summary>Estimates one coefficient in each cluster alone.</summary>
    /// <param name="fit">The regression.</param>
    /// <param name="coefficient">The coefficient's name.</param>
    /// <param name="clusters">A column's name or a partition.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ClusterEstimates EstimateByCluster(
        RegressionFit fit,
        string coefficient,
        Grouping clusters,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(clusters);
        using Work.Scope scope = Work.Enter(fit.Options.MaxThreads, cancellationToken);
        return new ClusterEstimates(new ClusterFits(Target.Of(fit, coefficient), clusters.Clusters(fit.Sample)));
    }

    /// <summary>The IM test on estimates from any model.</summary>
    /// <param name="estimates">One estimate per cluster; with <paramref name="firstStages"/>, the reduced forms.</param>
    /// <param name="options">The hypothesis.</param>
    /// <param name="firstStages">One first stage per cluster for the Anderson–Rubin form; null for the Wald form.</param>
    public static TestResult Im(IEnumerable<double> estimates, TestOptions? options = null, IEnumerable<double>? firstStages = null) =>
        OnVector(FewClusterMethod.Im, estimates, firstStages, options);

    /// <summary>The CRS test on estimates from any model.</summary>
    /// <param name="estimates">One estimate per cluster; with <paramref name="firstStages"/>, the reduced forms.</param>
    /// <param name="options">The hypothesis; pass <see cref="SimulationOptions"/> to set the seed used above 20 clusters.</param>
    /// <param name="firstStages">One first stage per cluster for the Anderson–Rubin form; null for the Wald form.</param>
    public static TestResult Crs(IEnumerable<double> estimates, TestOptions? options = null, IEnumerable<double>? firstStages = null) =>
        OnVector(FewClusterMethod.Crs, estimates, firstStages, options);

    internal static string Label(FewClusterMethod method, TestForm form, bool instrumented)
    {
        string name = method.ToString().ToUpperInvariant();
        if (form == TestForm.AndersonRubin)
            return name + " (Anderson-Rubin)";
        return instrumented ? name + " (Wald)" : name;
    }

    /// <summary>IM or CRS.</summary>
    internal static TestResult Run(ClusterEvidence evidence, FewClusterMethod method, FewClusterOptions options)
    {
        (Target target, TestForm form) = (evidence.Fits.Target, evidence.Form);
        string label = Label(method, form, target.Model.IsInstrumented);
        TestResult result = OnLines(method, label, target.Name, evidence.Lines(options.CorrectCurvature), options)
            .Warn(CurvatureWarnings(evidence, options))
            .Warn(target.Model.Terms.Tally?.WarningsForFitsAlone() ?? []);

        // IM and CRS divide by each cluster's first stage, so for them it is the spread across clusters that matters.
        InferenceWarning[] ofInstrument = target.Reduced is null ? [] : InstrumentWarnings(evidence.FirstStages(), form, options);
        return Finish(result, ofInstrument, target, evidence.Fits.Partition, form, alone: true).WithClusters(evidence.Used.Length);
    }

    internal static TestResult RunCce(Target target, Partition partition, TestForm form, TestOptions options)
    {
        string label = Label(FewClusterMethod.Cce, form, target.Model.IsInstrumented);
        LinearRatio? ratio = target.Reduced is { } reduced ? AndersonRubinRatio.Of(reduced, partition) : null;
        TestResult result =
            form == TestForm.Wald
                ? new Cr1(target.Model, partition).Error(target).Test(label, options)
                : StudentTest.Run(label, target.Name, ratio!, partition.ClusterCount - 1, options);
        return Finish(result, ratio is null ? [] : InstrumentWarnings((ratio, true), form, options), target, partition, form, alone: false);
    }

    private static TestResult Finish(
        TestResult result,
        InferenceWarning[] ofInstrument,
        Target target,
        Partition partition,
        TestForm form,
        bool alone
    )
    {
        if (target.Model.IsPerfect)
            result = StudentTest.Untestable(result);
        ModelChecks checks = ModelChecks.Clustered(target.Fit, partition, alone, andersonRubin: form == TestForm.AndersonRubin);
        return checks.Finish(result.Warn(ofInstrument), target);
    }

    private static TestResult OnLines(FewClusterMethod method, string label, string coefficient, ClusterLines lines, TestOptions options) =>
        method == FewClusterMethod.Im ? ImTest.Run(label, coefficient, lines, options) : CrsTest.Run(label, coefficient, lines, options);

    private static TestResult OnVector(
        FewClusterMethod method,
        IEnumerable<double> estimates,
        IEnumerable<double>? firstStages,
        TestOptions? options
    )
    {
        (options ??= new SimulationOptions()).Validate();
        double[] levels = Guard.FiniteCopy(estimates, nameof(estimates));
        double[]? slopes = firstStages is null ? null : Guard.FiniteCopy(firstStages, nameof(firstStages));
        if (levels.Length < 2 || (slopes ?? levels).Length != levels.Length)
            throw Guard.Invalid(
                $"There are {levels.Length} estimates and {slopes?.Length ?? 0} first stages. Give at least two clusters, and either no first stages or one for each."
            );
        string label = Label(method, slopes is null ? TestForm.Wald : TestForm.AndersonRubin, instrumented: false);
        return (OnLines(method, label, "parameter", new ClusterLines(levels, slopes), options) with { Observations = levels.Length })
            .WithClusters(levels.Length)
            .Warn(IgnoredSettings.Beyond<SimulationOptions>(options));
    }

    private static IEnumerable<InferenceWarning> CurvatureWarnings(ClusterEvidence evidence, FewClusterOptions options)
    {
        // A bias of half a standard error raises the size of a 5% test to about 7.5%.
        const double Notable = 0.5;
        if (
            evidence.Fits.Curvature is { Bias: var bias }
            && !options.CorrectCurvature
            && Math.Abs(bias) > Notable * ImTest.Ratio(evidence.Lines()).Spread
        )
            yield return InferenceWarning.Of(
                WarningKind.SmallSampleBias,
                $"The clusters are small enough to bias each one's estimate of '{evidence.Fits.Target.Name}' by about {Format.Number(bias)}, so IM and CRS may reject too often. Set CorrectCurvature to remove that, or use fewer clusters."
            );
    }

    /// <summary>What a single instrument's first stages say across the clusters.</summary>
    private static InferenceWarning[] InstrumentWarnings((LinearRatio Ratio, bool SignsAgree) stages, TestForm form, TestOptions options)
    {
        if (form == TestForm.AndersonRubin)
            return stages.Ratio.Warnings(options.Alternative);
        if (stages.Ratio.IsStrong && stages.SignsAgree)
            return [];

        return
        [
            InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"The Wald form may reject too often: across the clusters the first-stage F is below 10, or first stages differ in sign. Rely on the Anderson-Rubin form."
            ),
        ];
    }
}
