using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Threading;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// The caller's own estimator of one parameter. To first order its error is the mean of the rows' scores s, so its linearisation
/// is the regression of θ̂ + s on a constant. A refit calls the estimator, and keeps the full sample's scores.
/// </summary>
internal sealed class CustomModel : FittedModel
{
    private readonly Func<IReadOnlyList<int>, double> estimator;
    private readonly Sample sample;
    private readonly Solution linearized;

    // The caller's function need not be safe to run on two threads at once.
    private readonly Lock gate = new();

    /// <param name="name">The parameter's name.</param>
    /// <param name="sample">The rows in use.</param>
    /// <param name="estimator">The estimate from rows of the table.</param>
    /// <param name="scores">One for each row in use.</param>
    public CustomModel(string name, Sample sample, Func<IReadOnlyList<int>, double> estimator, double[] scores)
    {
        (this.sample, this.estimator) = (sample, estimator);
        double estimate = Call(Vectors.Indices(sample.Count));
        if (!double.IsFinite(estimate))
            throw Guard.Invalid(
                $"The estimator of '{name}' gives {estimate} on all {sample.Count:N0} rows. It must give a finite number there."
            );
        linearized = OfMean(name, estimate, scores);
    }

    public override string Label => "Custom estimator";

    public override Terms Terms => linearized.Terms;

    public override double[] Coefficients => linearized.Coefficients;

    public override Scores Scores => linearized.Scores;

    public override LinearModel Linearized => linearized;

    public override int Rank => 1;

    public override double[] PlainResiduals => Scores.Residuals;

    public override string ErrorsName => "scores";

    public override string RefitObstacles => "the estimator gives no finite number";

    public override Refit? Refit(int[] rows, string? last = null)
    {
        double estimate;
        try
        {
            estimate = Call(rows);
        }
        catch (InvalidInputException)
        {
            // An estimator built on this library says so in this way when some rows cannot be fitted.
            return null;
        }

        return double.IsFinite(estimate)
            ? new Refit(Names, OfMean(Names[0], estimate, Vectors.Gather(Scores.Residuals, rows)), rows.Length)
            : null;
    }

    // Built by hand, so that the estimate stays the caller's to the last digit.
    private static Solution OfMean(string name, double estimate, double[] scores)
    {
        double mean = scores.Average();
        double[] centered = Array.ConvertAll(scores, score => score - mean);
        double[][] constant = [Vectors.Filled(scores.Length, 1)];
        var outcome = new NamedVector(name, Array.ConvertAll(centered, score => estimate + score));
        var bread = new Bread([
            [Math.Sqrt(scores.Length)],
        ]);
        var design = new Design(outcome, [new NamedVector(name, constant[0])], [], [], [], null);
        return new Solution(design, [estimate], constant, new Scores(constant, centered, bread), null);
    }

    private double Call(int[] rows)
    {
        Work.CheckCancelled();
        IReadOnlyList<int> inTable = Array.ConvertAll(rows, sample.Source).AsReadOnly();
        lock (gate)
            return estimator(inTable);
    }
}
