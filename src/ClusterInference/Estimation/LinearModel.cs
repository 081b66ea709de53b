using ClusterInference.Data;
using ClusterInference.Estimation.Linear;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation;

/// <summary>
/// The narrower contract of a model whose estimates are linear in its outcome. Every column that it takes or gives has n entries
/// and is scaled by the root weights, unless it is a <see cref="NamedVector"/>.
/// </summary>
internal abstract class LinearModel : FittedModel
{
    public sealed override LinearModel Linearized => this;

    public sealed override double[] PlainResiduals => Unweighted(Scores.Residuals);

    /// <summary>The square roots of the row weights; null for none.</summary>
    public abstract double[]? RootWeights { get; }

    /// <summary>The column of ones, scaled like every other.</summary>
    public double[] Constant => RootWeights ?? Vectors.Filled(Count, 1);

    /// <summary>X: the regressors with the absorbed effects projected out.</summary>
    public abstract double[][] Regressors { get; }

    /// <summary>An auxiliary regression, without weights or effects. Collinear regressors are dropped.</summary>
    public static LinearModel Of(double[] values, IEnumerable<double[]> regressors) => LeastSquares.Solve(Design.Plain(values, regressors));

    /// <summary>A column with the root weights divided out again.</summary>
    public double[] Unweighted(double[] column) => Vectors.Over(column, RootWeights);

    /// <summary>Values that are not scaled as a column: less their weighted mean, times the root weights.</summary>
    public double[] Centered(double[] values)
    {
        (double[] scaled, double[] constant) = (Vectors.Times(values, RootWeights), Constant);
        return Vectors.Less(scaled, [constant], [Vectors.Dot(scaled, constant) / Vectors.Dot(constant, constant)]);
    }

    /// <summary>A column's residual from the absorbed effects.</summary>
    public abstract double[] WithoutEffects(double[] column);

    /// <summary>Mv = v − X(X̂′X̂)⁻¹X̂′v beyond the effects: the residuals that errors v would leave.</summary>
    public double[] Annihilate(double[] column) =>
        Vectors.Less(WithoutEffects(column), Regressors, Bread.Times(Vectors.Multiply(Scores.Columns, column)));

    /// <summary>M′v = v − X̂(X̂′X̂)⁻¹X′v beyond the effects, where the residuals are M times the errors.</summary>
    public double[] AnnihilateTransposed(double[] column)
    {
        double[] slopes = Bread.Times([.. Regressors.Select(regressor => -Vectors.Dot(regressor, column))]);
        return Vectors.Combine([WithoutEffects(column), .. Scores.Columns], [1, .. slopes], Count);
    }

    /// <summary>The absorbed effects' part of the hat matrix; null without any.</summary>
    /// <param name="clusters">The clusters whose blocks will be asked for.</param>
    /// <param name="complete">Whether levels that lie within one cluster get columns too.</param>
    public abstract AbsorbedHat? HatOfEffects(Partition clusters, bool complete = false);

    /// <summary>The regression of a column on the exogenous regressors and then the instruments.</summary>
    public abstract LinearModel FirstStage(NamedVector column);

    /// <summary>The same regression of this model's own residuals.</summary>
    public LinearModel ResidualStage() => FirstStage(Terms.Outcome with { Values = PlainResiduals });

    /// <summary>The same regressors with other residuals, so that a covariance of their products can be estimated.</summary>
    public abstract LinearModel WithResiduals(double[] residuals);

    /// <summary>The 2SLS regression of one endogenous regressor on all the other regressors.</summary>
    public abstract LinearModel OnOtherRegressors(NamedVector endogenous);

    /// <summary>The least-squares regression of the outcome on some columns alone, with the same weights and effects.</summary>
    public abstract LinearModel OnControls(NamedVector[] controls);

    /// <summary>On some rows, the regression of one exogenous regressor on the other ones, the effects and any further controls.</summary>
    /// <param name="index">The regressor.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="further">Further controls, with a value for each of those rows and not scaled.</param>
    public abstract LinearModel Partial(int index, int[] rows, IEnumerable<double[]> further);
}
