using ClusterInference.Data;
using ClusterInference.Results;

namespace ClusterInference.Estimation;

/// <summary>The regressions of the outcome and of one endogenous regressor on the controls and instruments.</summary>
internal sealed record ReducedForm(Solution Structural, Solution Outcome, Solution FirstStage)
{
    /// <summary>The index of the first instrument among the coefficients; the others follow.</summary>
    public int FirstInstrument => Structural.Design.Exogenous.Length;

    public static ReducedForm Of(Solution fit, int endogenous = 0)
    {
        Design design = fit.Design.ReducedForm();
        return new ReducedForm(
            fit,
            LeastSquares.Solve(design, fit),
            LeastSquares.Solve(design with { Outcome = fit.Design.Endogenous[endogenous] }, fit)
        );
    }

    /// <summary>The clustered (CR1) t statistic of a single instrument in the regression of y − xθ, as a function of θ.</summary>
    public LinearRatio ClusteredRatio(Partition clusters)
    {
        double correction = Math.Sqrt(Outcome.ClusterCorrection(clusters));
        double[] influence = Outcome.Influence(Outcome.Unit(FirstInstrument));
        double[] Terms(double[] residuals) => Array.ConvertAll(clusters.Sum(influence, residuals), sum => correction * sum);

        // At the 2SLS estimate the instrument's coefficient is zero and the residuals are the structural ones.
        double[] atRoot = Terms(Structural.Residuals);
        return new LinearRatio(
            Structural.Coefficients[^1],
            FirstStage.Coefficients[FirstInstrument],
            Structural.Spread(atRoot, influence) > 0 ? atRoot : new double[atRoot.Length],
            Terms(FirstStage.Residuals)
        );
    }
}
