using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>Tests a caller's scores against the caller's estimator, since scores of the wrong size give wrong standard errors unseen.</summary>
internal static class ScoreChecks
{
    // With fewer rows, an estimator is too far from linear for the comparison to mean much.
    private const int FewestRows = 50;

    // Leaving out this many times √n rows of one sign moves the estimate by several standard errors: above the roughness of an
    // estimator such as a median, and still close to linear.
    private const double RowsPerRoot = 5;

    // An estimate that moves more, or less, than the scores predict by this factor contradicts them.
    private const double WidestRatio = 1.5;

    // At the estimate, scores add up to about zero; a mean of this many of its standard errors does not.
    private const double LargestMean = 3;

    /// <summary>The rows that have a score, with those scores.</summary>
    public static (Sample Sample, double[] Scores) RowsInUse(Dataset data, double[] scores)
    {
        if (scores.Length != data.RowCount)
            throw Guard.Invalid(
                $"There are {scores.Length:N0} scores for {data.RowCount:N0} rows. Give one for each row of the table, and NaN for a row that is not used."
            );
        int tooLarge = Array.FindIndex(scores, score => Math.Abs(score) > Tolerances.Largest);
        if (tooLarge >= 0)
            throw Guard.Invalid(
                $"The score of row {tooLarge + 1} is {scores[tooLarge]}, too large to compute with. Correct it, or rescale the parameter."
            );

        var mask = new RowMask(data.RowCount);
        mask.DropMissing("scores", Column.Numbers("scores", scores));
        mask.RequireRows([]);
        var sample = new Sample(data, mask.Rows) { DropReasons = [.. mask.Reasons] };
        double[] used = Vectors.Gather(scores, sample.Rows);
        if (used.Max() - used.Min() < Tolerances.Smallest)
            throw sample.Refusal(
                $"Every score is {used[0]}, or too close to it to compute with, so they show no sampling error. Give each row's own influence on the estimate."
            );
        return (sample, used);
    }

    /// <param name="model">The fitted model.</param>
    /// <param name="given">The scores as they were given, before centring.</param>
    public static IEnumerable<InferenceWarning> Warnings(FittedModel model, double[] given)
    {
        string name = model.Names[0];
        double errorOfMean = Math.Sqrt(model.Scores.ResidualSquares) / given.Length;
        if (Math.Abs(given.Average()) > LargestMean * errorOfMean)
            yield return InferenceWarning.Of(
                WarningKind.ScoresMismatch,
                $"The scores of '{name}' average {Format.Number(given.Average())}, but scores add up to about zero at the estimate. They were centred; check that they are evaluated there."
            );
        if (given.Length >= FewestRows && Response(model) is { } ratio and (> WidestRatio or < 1 / WidestRatio))
            yield return InferenceWarning.Of(
                WarningKind.ScoresMismatch,
                $"When rows are left out, the estimate of '{name}' moves {Format.Number(ratio)} times as far as its scores predict, so standard errors from them, and CCE, are off by that factor. Give the scores in the order of the rows, and scale them so that their mean is the estimate's error. IM and CRS do not depend on their scale."
            );
    }

    /// <summary>The estimate's actual change over the predicted one, between leaving out rows of negative and of positive score.</summary>
    private static double? Response(FittedModel model)
    {
        double[] scores = model.Scores.Residuals;
        int[] sorted = [.. Enumerable.Range(0, scores.Length).OrderBy(row => scores[row])];
        int half = sorted.Length / 2;
        int every = Math.Max(2, (int)Math.Round(half / (RowsPerRoot * Math.Sqrt(sorted.Length))));

        (double? Actual, double Predicted) Without(bool upperHalf)
        {
            int[] kept = [.. sorted.Where((_, rank) => rank >= half != upperHalf || rank % every != every / 2).Order()];
            return (model.Refit(kept)?.Coefficients()[0], kept.Average(row => scores[row]));
        }

        ((double? high, double predictedHigh), (double? low, double predictedLow)) = (Without(upperHalf: false), Without(upperHalf: true));
        return (high - low) / (predictedHigh - predictedLow) is { } ratio ? Math.Abs(ratio) : null;
    }
}
