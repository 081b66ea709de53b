using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;

namespace ClusterInference.Variance;

/// <summary>
/// The CR1 t statistic of a single instrument in the regression of y − xθ on it and the controls. Its coefficient and each
/// cluster's score are linear in θ, so the statistic is a <see cref="LinearRatio"/>.
/// </summary>
internal static class AndersonRubinRatio
{
    public static LinearRatio Of(ReducedForm reduced, Partition clusters)
    {
        (Target instrument, Scores structural) = (reduced.Outcome, reduced.Structural.Scores);
        var cr1 = new Cr1(instrument.Model, clusters);

        // At the 2SLS estimate the instrument's coefficient is zero and the residuals are the structural ones.
        double[] atEstimate = cr1.Terms(instrument.Influence, structural.Residuals);
        bool varies = structural.Spread(atEstimate, Vectors.Norm(instrument.Direction)) > 0;
        return new LinearRatio(
            reduced.Structural.Coefficients[^1],
            reduced.FirstStage.Coefficients[reduced.FirstInstrument],
            varies ? atEstimate : new double[atEstimate.Length],
            cr1.Terms(instrument.Influence, reduced.FirstStage.Scores.Residuals)
        );
    }
}
