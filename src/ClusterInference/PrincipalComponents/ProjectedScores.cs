using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Numerics;
using ClusterInference.Variance;

namespace ClusterInference.PrincipalComponents;

/// <summary>The scores summed by place and projected on the q components: SCPC's variance is L times their mean square, for L places.</summary>
/// <param name="places">Each row's place.</param>
/// <param name="components">r₁ to r_q.</param>
internal sealed class ProjectedScores(Partition places, double[][] components)
{
    // A place whose influence is below this share of the largest has none but rounding, whose sign means nothing.
    private const double NoInfluence = 1e-10;

    private double Multiplier => (double)places.ClusterCount / components.Length;

    /// <summary>√(L/q · Σ (r_j′s)²), with s the places' sums of a_i û_i.</summary>
    public double StandardError(Target target)
    {
        double[] projections = Vectors.Multiply(components, places.Sum(target.Influence, target.Model.Scores.Residuals));
        return Math.Sqrt(Multiplier) * target.Model.Scores.Spread(projections, Vectors.Norm(target.Direction));
    }

    /// <summary>The same estimate for all of a model's coefficients.</summary>
    public CovarianceEstimate Covariance(FittedModel model)
    {
        double[][] projections = Array.ConvertAll(model.Scores.Sums(places), sums => Vectors.Multiply(components, sums));
        return new CovarianceEstimate(CovarianceEstimate.MeatOf(projections, Multiplier), components.Length);
    }

    /// <summary>
    /// The statistic's numerator a′u and its terms √L · (a ⊙ r_j)′Mu, as linear forms in one error e per place. The rows' errors are
    /// u = e ⊙ s with s_i = a_i / ‖a at the place‖, which for a single row is the sign of its regressor: the scores then never cancel.
    /// </summary>
    /// <returns>
    /// Those forms, whose terms are s ⊙ M′(a ⊙ r_j); and the ones that the authors' software uses, with a ⊙ M(s ⊙ r_j). The two agree
    /// when M removes little. A test that holds its level under both is right for the model, and never bolder than that software.
    /// </returns>
    public (double[][] Exact, double[][] Published) ConditionalForms(Target target)
    {
        (LinearModel model, double[] influence) = (target.Model.Linearized, target.Influence);
        double[] lengths = Array.ConvertAll(places.Sum(influence, influence), Math.Sqrt);
        double least = NoInfluence * lengths.Max();
        double[] perLength = Array.ConvertAll(lengths, length => length > least ? 1 / length : 0);
        double[] signs = Vectors.Times(influence, Vectors.Gather(perLength, places.Codes));

        double[][] Forms(double[] inner, Func<double[], double[]> annihilate, double[] outer)
        {
            double[] Term(double[] component)
            {
                double[] projected = annihilate(Vectors.Times(inner, Vectors.Gather(component, places.Codes)));
                return Vectors.Scaled(places.Sum(projected, outer), Math.Sqrt(places.ClusterCount));
            }

            return [places.Sum(influence, signs), .. components.Select(Term)];
        }

        return (Forms(influence, model.AnnihilateTransposed, signs), Forms(signs, model.Annihilate, influence));
    }
}
