using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>How well a least-squares model fits. Every sum of squares is weighted, and for 2SLS the residuals are the structural ones.</summary>
internal sealed class FitStatistics
{
    public FitStatistics(LinearModel model)
    {
        double[] outcome = Vectors.Times(model.Terms.Outcome.Values, model.RootWeights),
            constant = model.Constant;
        (double residual, double degrees) = (model.Scores.ResidualSquares, model.Observations - model.Rank);

        // A model that cannot fit a constant is compared with zero, as in R and Stata.
        bool hasConstant =
            model.Terms.HasConstant || Vectors.Norm(model.Annihilate(constant)) <= Tolerances.Collinear * Vectors.Norm(constant);
        double? Explained(double[] variation) =>
            Vectors.Norm(variation) > Tolerances.Collinear * Vectors.Norm(outcome)
                ? 1 - residual / Vectors.Dot(variation, variation)
                : null;
        RSquared = Explained(hasConstant ? model.Centered(model.Terms.Outcome.Values) : outcome);
        AdjustedRSquared = 1 - (1 - RSquared) * (model.Observations - (hasConstant ? 1 : 0)) / degrees;
        WithinRSquared = model.Terms.Effects.Length > 0 ? Explained(model.WithoutEffects(outcome)) : null;

        // The weights are scaled to average 1, since their scale changes nothing.
        RootMeanSquaredError = Math.Sqrt(residual / degrees * model.Observations / Vectors.Dot(constant, constant));
    }

    public double? RSquared { get; }

    public double? AdjustedRSquared { get; }

    public double? WithinRSquared { get; }

    public double RootMeanSquaredError { get; }

    /// <summary>The statistics in a line.</summary>
    public override string ToString()
    {
        (string Name, double? Value)[] all =
        [
            ("R-squared", RSquared),
            ("adjusted", AdjustedRSquared),
            ("within", WithinRSquared),
            ("RMSE", RootMeanSquaredError),
        ];
        return string.Join(", ", all.Where(pair => pair.Value is not null).Select(pair => $"{pair.Name} {Format.Number(pair.Value)}"));
    }
}
