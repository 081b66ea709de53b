using ClusterInference.Calibration;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Results;
using ClusterInference.Spatial;
using ClusterInference.Threading;
using ClusterInference.Variance;

namespace ClusterInference;

/// <summary>
/// The headline test of <see cref="LearnedClusters"/> for every coefficient. Each has its own covariance, partition and threshold,
/// exactly as in a call for that coefficient alone. One that no partition identifies has p = 1, and a warning that says why.
/// </summary>
public sealed class LearnedCoefficientTable : CoefficientTable
{
    private readonly (LearnedClustersResult? Result, string? Refusal)[] analyses;

    private LearnedCoefficientTable(RegressionFit fit, string name, TestResult[] tests, (LearnedClustersResult?, string?)[] analyses)
        : base(fit, StandardErrors.OfCalibratedTests(name), null, tests) => this.analyses = analyses;

    internal override string[] Facts =>
        [
            $"Inference: {StandardErrors}; each coefficient on its own best partition, with a calibrated p-value and confidence set",
            .. analyses.Select(analysis => analysis.Result?.Estimator()).OfType<string>().Take(1),
        ];

    /// <summary>One coefficient's whole analysis: the other tests, its clusters and its covariance.</summary>
    /// <param name="coefficient">Its name.</param>
    /// <exception cref="InvalidInputException">There is no such coefficient, or no partition identifies it.</exception>
    public LearnedClustersResult For(string coefficient)
    {
        (LearnedClustersResult? result, string? refusal) = analyses[Fit.IndexOf(coefficient)];
        return result ?? throw new InvalidInputException(refusal!);
    }

    internal static LearnedCoefficientTable Of(
        RegressionFit fit,
        Locations locations,
        LearnedClustersOptions options,
        IProgress<InferenceProgress>? progress
    )
    {
        // Under 2SLS only the endogenous regressor can be refined, or have the Anderson-Rubin form, and it comes last.
        PartitionChoice.Prepare(Target.Of(fit, fit.Model, fit.Model.Width - 1), options);
        var candidates = new LearnedCandidates(fit, locations, options, progress);
        var analyses = new (LearnedClustersResult? Result, string? Refusal)[fit.Model.Width];
        var tests = new TestResult[analyses.Length];
        for (int j = 0; j < tests.Length; j++)
        {
            Target target = Target.Of(fit, fit.Model, j);
            (LearnedClustersOptions recipe, InferenceWarning[] ignored) = RecipeFor(target, options);
            CalibrationPlan plan = candidates.Plan(target, recipe);
            LearnedClustersResult? result = plan.Refusal is null
                ? candidates.Infer(plan, ignored, ProgressShare.Of(progress, 0.35, j, tests.Length))
                : null;
            analyses[j] = (result, plan.Refusal?.Message);
            tests[j] = result?.Headline.Warn(result.Approximation) ?? Untested(plan);
        }

        progress?.Report(new InferenceProgress("Simulating size and power", 1));
        if (Array.TrueForAll(analyses, analysis => analysis.Result is null))
            throw new InvalidInputException(analyses[^1].Refusal!);
        string test = options.MostPowerfulMethod ? "OPTI" : FewClusterTests.Label(options.Method, TestForm.Wald, instrumented: false);
        return new LearnedCoefficientTable(fit, $"Learned clusters, {test}", tests, analyses);
    }

    private static (LearnedClustersOptions Recipe, InferenceWarning[] Ignored) RecipeFor(Target target, LearnedClustersOptions options)
    {
        if (options.Form == TestForm.AndersonRubin && target.Reduced is null)
            options = options with { Form = TestForm.Wald };
        if (CalibrationPlan.WhyNotRefined(target, options) is null)
            return (options, []);
        LearnedClustersOptions plain = options with { LocalTrends = false, ClusterGls = false, PrecisionWeights = false };
        return (plain, [InferenceWarning.Ignored(options.Refinements, "under 2SLS they serve the endogenous regressor alone")]);
    }

    private static TestResult Untested(CalibrationPlan plan) =>
        new(FewClusterTests.Label(plan.Options.Method, plan.Forms[0], plan.Target.Model.IsInstrumented), plan.Target.Name, plan.Options)
        {
            Estimate = plan.Target.Estimate,
            PValue = 1,
            Observations = plan.Target.Fit.Observations,
            DroppedRows = plan.Target.Fit.DroppedRows,
            TimePeriod = Format.Periods(plan.Target.Fit.TimePeriod, plan.Sites.TimeAxis?.Period),
            Warnings =
            [
                .. plan.Target.Fit.SharedWarnings,
                .. plan.Target.Fit.Estimability.Warnings(plan.Target),
                new(WarningKind.CannotReject, $"It is not tested, and has the full-sample estimate with p = 1. {plan.Refusal!.Message}"),
            ],
        };
}
