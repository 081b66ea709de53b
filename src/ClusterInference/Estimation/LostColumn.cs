using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>A regressor of the formula that has no coefficient in the fit, because in the fitted rows it is a mix of the others.</summary>
/// <param name="Column">Its name and term. Its values are not kept.</param>
/// <param name="Mix">m, with x = Xm beyond the absorbed effects: a weight for each coefficient of the fit.</param>
/// <param name="Length">‖x‖.</param>
internal sealed record LostColumn(NamedVector Column, double[] Mix, double Length)
{
    public string Name => Column.Name;

    /// <summary>Whether it lost its own variation with rows that the model predicts perfectly.</summary>
    public bool IsSeparated { get; init; }

    /// <summary>The exogenous regressors that a solution dropped.</summary>
    /// <param name="design">The model before any column was dropped.</param>
    /// <param name="solution">Its solution.</param>
    public static LostColumn[] Of(Design design, Solution solution)
    {
        Dictionary<string, NamedVector> columns = design.Exogenous.ToDictionary(column => column.Name);
        double[] onEndogenous = new double[solution.Terms.Endogenous.Length];
        return Array.ConvertAll(solution.Aliases, alias => new LostColumn(
            columns[alias.Name] with
            {
                Values = [],
            },
            [.. alias.ExactMix, .. onEndogenous],
            alias.Length
        ));
    }

    /// <summary>
    /// Whether a contrast changes when this column takes over part of the fit. Raising its coefficient by 1 and lowering the others
    /// by m changes no fitted value, and changes the contrast by d − r′m. Rounding leaves an error e in x, which moves r′m by at
    /// most ‖ρ‖‖e‖, so the tolerance is the one by which the column was dropped, and no unit of measure matters.
    /// </summary>
    /// <param name="contrast">r: the weights on the fit's coefficients.</param>
    /// <param name="directionLength">‖ρ‖, where ρ is r in the bread's basis.</param>
    /// <param name="ownWeight">d: the weight on this column.</param>
    public bool Moves(double[] contrast, double directionLength, double ownWeight = 0) =>
        Math.Abs(ownWeight - Vectors.Dot(contrast, Mix)) > Tolerances.Collinear * Length * directionLength;
}
