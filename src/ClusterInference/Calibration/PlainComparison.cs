using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Calibration;

/// <summary>
/// Sets the model's own estimator beside local trends and GLS, on the same clusters with the same weights. If the model is right,
/// both aim at one number and the clusters' differences centre on zero. They do not when the regressor has measurement error or
/// spills over, because the refined estimator leans on its short-range variation.
/// </summary>
/// <param name="Estimate">The plain estimate; null if the plain first stages cancel.</param>
/// <param name="Refined">The refined test.</param>
/// <param name="PValue">That of the two-sided t test on the differences in evidence against the refined estimate.</param>
internal sealed record PlainComparison(double? Estimate, TestResult Refined, double PValue)
{
    private const double Level = 0.05;

    // Differences below this share of the evidence itself are what is left of the search for the GLS weights.
    private const double LeastDifference = 1e-6;

    public IEnumerable<InferenceWarning> Warnings
    {
        get
        {
            if (PValue <= Level)
                yield return InferenceWarning.Of(
                    WarningKind.EstimatesDisagree,
                    $"The estimate of '{Refined.Coefficient}', {Format.Number(Refined.Estimate)}, disagrees with that of plain least squares in the same clusters, {Format.Number(Estimate)} (p {Format.PValueSentence(PValue)}). Local trends and GLS lean on differences between neighbours, so measurement error in the regressor pulls them towards zero and spillovers escape them; plain least squares is more exposed to a broad confounder. Report both."
                );
        }
    }

    /// <summary>The comparison for the first test on refined fits; null if there is none.</summary>
    public static PlainComparison? Of(Outcome outcome)
    {
        int at = Array.FindIndex(outcome.Chosen, chosen => chosen.Test.Evidence is { Fits.IsRefined: true });
        if (at < 0)
            return null;

        // Every cluster that identifies the refined estimate identifies the plain one, which has no more controls.
        (ClusterEvidence evidence, double value) = (outcome.Chosen[at].Test.Evidence!, outcome.Results[at].Estimate);
        ClusterFits plain = outcome.Shortlist.Refits.Plain(evidence.Fits.Partition);
        (double[] levels, double[] slopes) = (evidence.Weighted(plain.Levels), evidence.Weighted(plain.Slopes));
        double[] refined = evidence.Against(value),
            differences = Vectors.Difference(Vectors.Less(levels, [slopes], [value]), refined);
        bool differs = Vectors.Norm(differences) > LeastDifference * Vectors.Norm(refined);
        double pValue =
            differs && Vectors.AllFinite(differences)
                ? ImTest.Run("", "", new ClusterLines(differences, null), new TestOptions()).PValue
                : 1;
        double estimate = levels.Sum() / slopes.Sum();
        return new PlainComparison(double.IsFinite(estimate) ? estimate : null, outcome.Results[at], pValue);
    }
}
