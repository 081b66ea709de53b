using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Nonlinear;

/// <summary>
/// A fitted model of some <see cref="Family"/>. Its scores and bread are those of the last weighted least-squares problem.
/// </summary>
/// <param name="design">The model less its dropped columns.</param>
/// <param name="family">The quasi-likelihood.</param>
/// <param name="linearized">That problem.</param>
/// <param name="index">Each row's fitted η, from which refits start.</param>
internal sealed class GeneralizedModel(Design design, Family family, Solution linearized, double[] index) : FittedModel
{
    public override string Label => family.Label;

    public override Terms Terms => design;

    public override double[] Coefficients => linearized.Coefficients;

    public override Scores Scores => linearized.Scores;

    public override LinearModel Linearized => linearized;

    public override int Rank => linearized.Rank;

    public override double[] PlainResiduals => [.. design.Outcome.Values.Select((outcome, row) => family.Residual(outcome, index[row]))];

    public override double[] Predictor => design.Offset is { } offset ? Vectors.Difference(index, offset) : index;

    public override double? LogLikelihood => field ??= design.Outcome.Values.Select(RowLogLikelihood).Sum();

    public override string ErrorsName => "linearised errors";

    public override bool IsCurved => family.SlopesDependOnLevel;

    public override string RefitObstacles =>
        "the controls leave it no variation, the outcome is constant or perfectly predicted, or the fit does not converge";

    /// <summary>Outcomes above zero, or for a yes/no outcome the rarer answer.</summary>
    public override double[] Events => field ??= FindEvents();

    /// <summary>Rows that are perfectly predicted among these say nothing about the other coefficients, and are left out.</summary>
    public override Refit? Refit(int[] rows, string? last = null)
    {
        Design part = design.WithLast(last).Take(rows);
        int[] kept = Vectors.Indices(rows.Length);
        while (!family.IsAtOneEnd(part.Outcome.Values))
        {
            int[] predicted = Separation.InLevels(part.Outcome.Values, part.Effects, family).Rows;
            if (predicted.Length == 0)
            {
                Attempt attempt = new IteratedLeastSquares(part, family).Run(Vectors.Gather(index, Vectors.Gather(rows, kept)));
                if (attempt is Attempt.Converged converged)
                    return new Refit(Names, converged.Linearized, rows.Length, kept);
                if (attempt is not Attempt.Separated separated)
                    return null;
                predicted = separated.Rows;
            }

            int[] others = Separation.Others(predicted, kept.Length);
            if (others.Length == 0)
                return null;
            (part, kept) = (part.Take(others), Vectors.Gather(kept, others));
        }

        return null;
    }

    private double[] FindEvents()
    {
        int[] sides = Array.ConvertAll(design.Outcome.Values, family.Side);
        int commonEnd = sides.Count(side => side == 1) > Count / 2 ? 1 : -1;
        return Array.ConvertAll(sides, side => side == commonEnd ? 0.0 : 1);
    }

    private double RowLogLikelihood(double outcome, int row) =>
        (design.Weights?[row] ?? 1) * (family.At(outcome, index[row]).LogLikelihood + family.LogLikelihoodConstant(outcome));
}
