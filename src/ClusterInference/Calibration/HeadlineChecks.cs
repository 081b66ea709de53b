using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.FewClusters;
using ClusterInference.Guards;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>Whether the mean of the clusters' estimates can be taken at face value.</summary>
internal static class HeadlineChecks
{
    // A cluster is tiny below this share of the average one's rows, and uninformative above this many times the median's error.
    private const double TinyShare = 0.2,
        NoisyRatio = 3;

    // Such clusters drive the headline if they move it by this many of the others' standard errors, or multiply its error by this.
    private const double NotableShift = 1,
        NotableWidening = 1.5;

    // In standard errors of the full-sample estimate. Under strong dependence the gap is mostly that estimate's own error.
    private const double Far = 2.5;

    private const double NearlyAllTrend = 0.95;

    // A threshold below this share of the level about doubles the set's width.
    private const double SevereThreshold = 0.05;

    public static IEnumerable<InferenceWarning> Warnings(Outcome outcome) =>
        outcome.Headline.Test.Evidence is { } evidence
            ?
            [
                .. DrivenByWeakClusters(evidence, outcome.Results[0]),
                .. FarFromFullSample(outcome),
                .. WhyWide(outcome.Headline, outcome.Recipe),
            ]
            : [];

    /// <summary>Explains a set that is valid but far wider than the clusters' estimates suggest.</summary>
    private static IEnumerable<InferenceWarning> WhyWide(ChosenTest headline, Recipe recipe)
    {
        double share = recipe.HasTrends || headline.TrendBinds ? Trend.ShareOfRegressor(recipe.Target, recipe.Sites) : 0;
        Setting[] guards = Setting.Among(
            (Setting.Of(nameof(CalibrationOptions.LocalTrends)), recipe.HasTrends),
            (Setting.Of(nameof(CalibrationOptions.CalibrateForTrend)), true)
        );
        if (share > NearlyAllTrend)
            yield return InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"A linear trend over the map explains {Math.Floor(100 * share):F0}% of '{recipe.Target.Name}', so its effect can hardly be told from a trend in the errors, and the set is wide. If that trend is the effect you mean, turn off {Wording.And(guards)}, and say that you assume the errors have none."
            );
        else if (!headline.TrendBinds && !recipe.TestsLevel && headline.Simulation.Threshold < SevereThreshold * recipe.Options.Alpha)
            yield return InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"Under the fitted covariance the clusters' estimates share much of their error, so {headline.Test.Label} rejects only at a raw p-value of {headline.Simulation.Threshold:G2}, and the set is wide. That happens when dependence spans the map and the errors' spread changes with the regressor. A transformed outcome, such as its logarithm, may help."
            );
    }

    private static IEnumerable<InferenceWarning> DrivenByWeakClusters(ClusterEvidence evidence, TestResult headline)
    {
        (ClusterFits fits, int[] used) = (evidence.Fits, evidence.Used);
        int[] weak = Weak(evidence),
            others = [.. Vectors.Indices(used.Length).Except(weak)];
        if (weak.Length == 0 || others.Length == 0 || !Drives(evidence.Against(evidence.Lines().Root), others))
            yield break;

        double Total(double[] values) => Vectors.Gather(evidence.Weighted(values), others).Sum();
        double without =
            evidence.Form == TestForm.Wald
                ? Total(fits.Estimates) / Total(Vectors.Filled(fits.Estimates.Length, 1))
                : Total(fits.Levels) / Total(fits.Slopes);
        int[] clusters = Vectors.Gather(used, weak);
        (string subject, string them) = weak.Length == 1 ? ("cluster", "it") : ("clusters", "them");
        Wording remedy =
            !evidence.IsWeighted && RefinedEstimator.Obstacle(fits.Target, evidence.Form) is null
                ? Wording.Of($"Set {CalibrationOptions.WeightsAdvice}, or give")
                : Wording.Plain("Give");
        yield return InferenceWarning.Of(
            WarningKind.DominantCluster,
            $"{headline.Method} is driven by {subject} {Guard.List(clusters.Select(cluster => fits.Partition.Labels[cluster]))}, with {Format.Rows(clusters.Sum(cluster => fits.Partition.Sizes[cluster]))} and little information on '{headline.Coefficient}' but {Format.Percent(Math.Round(clusters.Sum(evidence.Weight) / used.Length, 2))} of the weight.{(double.IsFinite(without) ? $" Without {them} the estimate is {Format.Number(without)}, not {Format.Number(headline.Estimate)}." : "")} {remedy} partitions without such clusters."
        );
    }

    /// <summary>Among the clusters in use, the positions of the tiny and the uninformative ones. The outcome plays no part.</summary>
    private static int[] Weak(ClusterEvidence evidence)
    {
        (Partition partition, int[] used) = (evidence.Fits.Partition, evidence.Used);

        // Under independent errors a cluster's standard error is proportional to the length of its row weights.
        double[] influence = evidence.Fits.Influence(evidence.Form);
        double[] errors = evidence.Weighted(Array.ConvertAll(partition.Sum(influence, influence), Math.Sqrt));
        double median = Selection.Smallest([.. errors], (errors.Length - 1) / 2),
            averageRows = used.Average(cluster => partition.Sizes[cluster]);
        bool IsTiny(int at) => !evidence.IsWeighted && partition.Sizes[used[at]] < TinyShare * averageRows;
        return Array.FindAll(Vectors.Indices(used.Length), at => IsTiny(at) || errors[at] > NoisyRatio * median);
    }

    /// <param name="gaps">Every cluster's evidence against the headline's estimate.</param>
    /// <param name="others">The positions of the clusters that are not weak.</param>
    private static bool Drives(double[] gaps, int[] others)
    {
        if (others.Length < 2)
            return true;
        LinearRatio all = ImTest.Ratio(new ClusterLines(gaps, null)),
            rest = ImTest.Ratio(new ClusterLines(Vectors.Gather(gaps, others), null));
        return Math.Abs(rest.Root) > NotableShift * rest.Spread || all.Spread > NotableWidening * rest.Spread;
    }

    private static IEnumerable<InferenceWarning> FarFromFullSample(Outcome outcome)
    {
        // The fitted covariance knows nothing of effects that vary, and a clustered error is too small under dependence, so the larger counts.
        EvidenceCovariance fitted = outcome.Fitted.Covariance(outcome.Headline.Test.Form);
        IEnumerable<TestResult> ofFullSample = outcome.Results.Where((_, at) => outcome.Chosen[at].Test.Evidence is null);
        double error = ofFullSample.Select(test => test.StandardError ?? 0).Append(fitted.StandardError / fitted.Slope).Max();
        (TestResult headline, double estimate) = (outcome.Results[0], outcome.Recipe.Target.Estimate);
        if (!(Math.Abs(headline.Estimate - estimate) > Far * error))
            yield break;

        string cause = headline.ConfidenceSet.Contains(estimate)
            ? "Its confidence set holds both, so the gap may be noise from clusters that say little. Look at the clusters' own estimates."
            : "It averages estimates within clusters, so the two part when the effect varies over the map, or when differences between regions drive the full sample. Say which you mean, and report both.";
        yield return InferenceWarning.Of(
            WarningKind.EstimatesDisagree,
            $"{headline.Method} estimates '{headline.Coefficient}' at {Format.Number(headline.Estimate)}, far from the full-sample estimate {Format.Number(estimate)}, whose standard error is about {Format.Number(error)}. {cause}"
        );
    }
}
