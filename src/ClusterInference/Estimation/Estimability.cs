using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>
/// Decides what a fit's rows identify. The fit gives every lost column a coefficient of zero, which is an arbitrary choice. A
/// coefficient or a combination is identified when it would be the same under any other choice.
/// </summary>
/// <param name="model">The fitted model.</param>
/// <param name="lost">The formula's regressors that have no coefficient in it.</param>
internal sealed class Estimability(FittedModel model, LostColumn[] lost)
{
    public LostColumn[] Lost => lost;

    /// <summary>One warning for each group of coefficients that are not identified.</summary>
    public IEnumerable<InferenceWarning> Summary => Tangles.Select(tangle => tangle.Warning);

    private Tangle[] Tangles => field ??= Tangle.Find(model, lost);

    /// <summary>Whether weights on the fit's coefficients, followed by weights on the lost columns, make an identified contrast.</summary>
    public bool Identifies(double[] weights)
    {
        double[] contrast = weights[..model.Width];
        double length = Vectors.Norm(model.Bread.Direction(contrast));
        return !lost.Where((column, at) => column.Moves(contrast, length, weights[model.Width + at])).Any();
    }

    /// <summary>The warnings for a test of one contrast; none if it is identified, or belongs to another model such as a first stage.</summary>
    public IEnumerable<InferenceWarning> Warnings(Target target)
    {
        if (lost.Length == 0 || target.IsKnownIdentified || target.Model.Linearized != model.Linearized)
            return [];
        double length = Vectors.Norm(target.Direction);
        bool isCoefficient = target.Name == model.Names[target.Index];
        return Tangles
            .Where(tangle => tangle.Lost.Any(column => column.Moves(target.Contrast, length)))
            .Select(tangle => isCoefficient ? tangle.Warning : tangle.WarningFor(target.Name));
    }
}
