namespace ClusterInference.Estimation;

/// <summary>The regressions of the outcome and of the one endogenous regressor on the controls and instruments.</summary>
/// <param name="Structural">The 2SLS model.</param>
/// <param name="Outcome">The first instrument's coefficient in the regression of the outcome.</param>
/// <param name="FirstStage">The regression of the endogenous regressor.</param>
internal sealed record ReducedForm(LinearModel Structural, Target Outcome, LinearModel FirstStage)
{
    /// <summary>The index of the first instrument among the coefficients; the others follow.</summary>
    public int FirstInstrument => Structural.Terms.Exogenous.Length;

    public static ReducedForm Of(Target endogenous)
    {
        LinearModel model = endogenous.Model.Linearized;
        Target outcome = Target.Of(endogenous.Fit, model.FirstStage(model.Terms.Outcome), model.Terms.Exogenous.Length);
        return new ReducedForm(model, outcome, model.FirstStage(model.Terms.Endogenous[0]));
    }
}
