using ClusterInference.Calibration;
using ClusterInference.Clustering;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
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
    private readonly (LearnedClustersResult? Result, Wording? Refusal)[] analyses;

    private LearnedCoefficientTable(RegressionFit fit, string name, TestResult[] tests, (LearnedClustersResult?, Wording?)[] analyses)
        : base(fit, StandardErrors.OfCalibratedTests(name), null, tests) => this.analyses = analyses;

    internal override string[] Facts =>
        [
            $"Inference: {StandardErrors}; each coefficient on its own best partition, with a calibrated p-value and confidence set",
            .. analyses.Select(analysis => analysis.Result?.Choice.Recipe.Refinements).OfType<string>().Take(1),
        ];

    /// <summary>One coefficient's whole analysis: the other tests, its clusters and its covariance.</summary>
    /// <param name="coefficient">Its name.</param>
    /// <exception cref="InvalidInputException">There is no such coefficient, or no partition identifies it.</exception>
    public LearnedClustersResult For(string coefficient)
    {
        (LearnedClustersResult? result, Wording? refusal) = analyses[Fit.IndexOf(coefficient)];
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
        var analyses = new (LearnedClustersResult? Result, Wording? Refusal)[fit.Model.Width];
        var tests = new TestResult[analyses.Length];
        for (int j = 0; j < tests.Length; j++)
        {
            Target target = Target.Of(fit, fit.Model, j);
            (LearnedClustersOptions recipe, InferenceWarning[] ignored) = RecipeFor(target, options);
            (Shortlist shortlist, KMedoidsResult[] clusterings) = candidates.For(target, recipe, ignored);
            InvalidInputException? refusal = shortlist.Refusal();
            LearnedClustersResult? result = refusal is null
                ? new(Calibrator.Run(shortlist, ProgressShare.Of(progress, 0.35, j, tests.Length)), clusterings)
                : null;
            analyses[j] = (result, refusal?.Wording);
            tests[j] = result?.Headline.Warn(result.Approximation) ?? Untested(shortlist.Recipe, refusal!);
        }

        progress?.Report(new InferenceProgress("Simulating size and power", 1));
        if (Array.TrueForAll(analyses, analysis => analysis.Result is null))
            throw new InvalidInputException(analyses[^1].Refusal!);
        string test = options.MostPowerfulMethod ? "OPTI" : options.Method.Label(TestForm.Wald, instrumented: false);
        return new LearnedCoefficientTable(fit, $"Learned clusters, {test}", tests, analyses);
    }

    private static (LearnedClustersOptions Recipe, InferenceWarning[] Ignored) RecipeFor(Target target, LearnedClustersOptions options)
    {
        if (options.Form == TestForm.AndersonRubin && target.Reduced is null)
            options = options with { Form = TestForm.Wald };
        if (options.Refinements.Length == 0 || RefinedEstimator.Obstacle(target, options.Form.Resolve(target)) is null)
            return (options, []);
        LearnedClustersOptions plain = options with { LocalTrends = false, ClusterGls = false, PrecisionWeights = false };
        return (plain, [InferenceWarning.Ignored(options.Refinements, $"under 2SLS they serve the endogenous regressor alone")]);
    }

    private static TestResult Untested(Recipe recipe, InvalidInputException refusal) =>
        new(recipe.Options.Method.Label(recipe.Forms[0], recipe.Target.Model.IsInstrumented), recipe.Target.Name, recipe.Options)
        {
            Estimate = recipe.Target.Estimate,
            PValue = 1,
            Fit = recipe.Target.Fit,
            Procedure = new() { Clusters = [ClusterSource.Learned] },
            Observations = recipe.Target.Fit.Observations,
            DroppedRows = recipe.Target.Fit.DroppedRows,
            TimePeriod = Format.Periods(recipe.Target.Fit.TimePeriod, recipe.Sites.TimeAxis?.Period),
            Warnings =
            [
                .. recipe.Target.Fit.SharedWarnings,
                .. recipe.Target.Fit.Estimability.Warnings(recipe.Target),
                InferenceWarning.Of(
                    WarningKind.CannotReject,
                    $"It is not tested, and has the full-sample estimate with p = 1. {refusal.Wording}"
                ),
            ],
        };
}
