using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>All that the three steps produced, which is what the checks read. The result keeps only a <see cref="Choice"/>.</summary>
/// <param name="Shortlist">The recipe and the candidate partitions.</param>
/// <param name="Fitted">The fitted covariance.</param>
/// <param name="Trials">Every test on every candidate.</param>
/// <param name="Chosen">Each test on its best candidate, the headline first.</param>
/// <param name="Results">Their results, in that order.</param>
/// <param name="AllowsForTrend">Whether their thresholds allow for a linear trend in the errors.</param>
internal sealed record Outcome(
    Shortlist Shortlist,
    Simulator Fitted,
    Trial[] Trials,
    ChosenTest[] Chosen,
    TestResult[] Results,
    bool AllowsForTrend
)
{
    public Recipe Recipe => Shortlist.Recipe;

    public ChosenTest Headline => Chosen[0];

    /// <summary>The results with the warnings of every check.</summary>
    public Choice Checked()
    {
        ErrorModel errors = Fitted.Errors;
        var correlogram = new Correlogram(errors, Recipe.Target);
        PlainComparison? plain = PlainComparison.Of(this);
        InferenceWarning[] ofAll =
        [
            .. Recipe.Warnings,
            .. errors.Covariance.Warnings,
            .. correlogram.Warnings(Headline.Test, AllowsForTrend),
            .. CalibrationWarnings.OfPanel(Recipe.Target.Fit, errors.Layout),
        ];
        InferenceWarning[] ofHeadline = [.. HeadlineChecks.Warnings(this), .. plain?.Warnings ?? []];

        CalibratedTest Finished(ChosenTest chosen, int at)
        {
            TestResult result = Results[at].Warn([.. ofAll, .. at == 0 ? ofHeadline : [], .. CalibrationWarnings.OfTest(chosen, this)]);
            Candidate candidate = Trials.First(trial => trial.Test == chosen.Test).Candidate.With(chosen.Simulation);
            return new CalibratedTest(result, chosen, candidate, Estimates(chosen.Test));
        }

        // A chosen candidate is listed at its final threshold.
        CalibratedTest[] tests = [.. Chosen.Select(Finished)];
        Candidate Listed(Trial trial) =>
            Array.FindIndex(Chosen, chosen => chosen.Test == trial.Test) is >= 0 and int at ? tests[at].Chosen : trial.Candidate;
        return new Choice(Recipe, tests, Array.ConvertAll(Trials, Listed), errors.Covariance, correlogram.Bins)
        {
            Scale = errors.Scale,
            Plain = plain,
        };
    }

    /// <summary>The estimates that a test averages; for a test of the full-sample estimate, the plain ones in its clusters.</summary>
    private ClusterEstimates Estimates(ClusterTest test)
    {
        var places = new Partition(Recipe.Sites.PlaceOfRow, Recipe.Sites.PlaceCount);
        return test.Evidence is { } evidence
            ? new ClusterEstimates(evidence.Fits, places, evidence.Variances) { Weights = evidence.Shares }
            : new ClusterEstimates(Shortlist.Refits.Plain(test.Partition), places);
    }
}
