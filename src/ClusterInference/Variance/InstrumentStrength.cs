using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Hypotheses;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Variance;

/// <summary>
/// How well q instruments identify m endogenous regressors. Sanderson and Windmeijer's conditional F asks whether they predict one
/// regressor beyond what they predict of the others: it is the Wald statistic, over q − m + 1, of the instruments in the 2SLS
/// residual of that regressor on the others. With one regressor it is the first-stage F.
/// </summary>
internal sealed class InstrumentStrength
{
    private readonly Terms terms;

    /// <param name="fit">A 2SLS fit.</param>
    /// <param name="variance">Estimates a first stage's covariance, as the test does for the fit.</param>
    /// <param name="firstStages">The first stages, if they are at hand.</param>
    public InstrumentStrength(RegressionFit fit, Func<FittedModel, CovarianceEstimate> variance, LinearModel[]? firstStages = null)
    {
        LinearModel model = fit.Model.Linearized;
        terms = model.Terms;
        Conditional = Array.ConvertAll(terms.Endogenous, regressor =>
        {
            LinearModel stage = firstStages is [var only] ? only : model.FirstStage(BeyondTheOthers(model, regressor));
            if (stage.IsPerfect)
                return (null, double.PositiveInfinity);
            Target[] instruments = Instruments(fit, stage);
            return (TryRobust(instruments, () => variance(stage)), F(instruments, RowVariance.Classical(stage)) ?? 0);
        });
    }

    /// <summary>Each regressor's conditional F under the test's variance, which is null if that is singular, and under the classical one.</summary>
    public (double? Robust, double Classical)[] Conditional { get; }

    /// <summary>The instruments' coefficients in a first stage.</summary>
    public static Target[] Instruments(RegressionFit fit, LinearModel stage) =>
        [.. Enumerable.Range(fit.Model.Terms.Exogenous.Length, fit.Model.Terms.Instruments.Length).Select(j => Target.Of(fit, stage, j))];

    /// <summary>
    /// Cragg and Donald's F: the least classical first-stage F of any combination of the regressors. It is the least eigenvalue of
    /// S⁻¹X′P_Z X / q, with the controls partialled out and S the covariance of the first stages' residuals.
    /// </summary>
    public double CraggDonald(LinearModel[] stages)
    {
        int controls = terms.Exogenous.Length;
        double[][] explained = Vectors.Gram([.. stages.Select(stage => stage.Bread.Coordinates(stage.Coefficients)[controls..])]);
        double[][] residual = Vectors.Gram([.. stages.Select(stage => stage.Scores.Residuals)]);

        // The explained part is invertible in an identified model, where the residuals' may not be, so the inverse problem is solved.
        Triangular.Cholesky(explained, _ => 0);
        double[][] half = [.. residual.Select(column => Triangular.SolveTransposed(explained, column))],
            ratio = [.. Vectors.Transpose(half).Select(row => Triangular.SolveTransposed(explained, row))];
        return (stages[0].Observations - stages[0].Rank) / Spectrum.Of(ratio).Values.Max() / terms.Instruments.Length;
    }

    /// <summary>A warning if some regressor's F is below the rule of thumb, under either variance: few clusters can inflate the robust one.</summary>
    /// <param name="consequence">What weak instruments do to the test at hand.</param>
    /// <param name="parts">The number of parts, if the test fits each one alone and so divides the strength among them.</param>
    public IEnumerable<InferenceWarning> Warnings(string consequence, int parts = 1)
    {
        string? Weakness(NamedVector regressor, (double? Robust, double Classical) f)
        {
            if (f.Robust < LinearRatio.StrongF)
                return $"{Format.Number(f.Robust)} for '{regressor.Name}'";
            if (f.Classical / parts < LinearRatio.StrongF)
                return $"{Format.Number(f.Classical / parts)} ({(parts > 1 ? "in an average cluster" : "classical")}) for '{regressor.Name}'";
            return null;
        }

        string[] weak = [.. terms.Endogenous.Zip(Conditional, Weakness).OfType<string>()];

        string finding =
            terms.Endogenous.Length == 1
                ? $"The instrument{(terms.Instruments.Length == 1 ? " is" : "s are")} weak: the first-stage F"
                : "The instruments are too weak to tell the endogenous regressors apart: the conditional (Sanderson-Windmeijer) F";
        if (weak.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"{finding} is {string.Join(" and ", weak)}, below {LinearRatio.StrongF}. {consequence}"
            );
    }

    private static NamedVector BeyondTheOthers(LinearModel model, NamedVector regressor) =>
        model.Terms.Endogenous.Length == 1 ? regressor : regressor with { Values = model.OnOtherRegressors(regressor).PlainResiduals };

    // A first stage has more columns than the fit, so it may pass a size limit that the fit does not. That must not cost the test.
    private double? TryRobust(Target[] instruments, Func<CovarianceEstimate> variance)
    {
        try
        {
            // Hotelling's degrees of freedom are costly for many instruments, and a rule of thumb does not need them.
            return F(instruments, variance() with { DegreesFor = null, Degrees = double.PositiveInfinity });
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private double? F(Target[] instruments, CovarianceEstimate covariance)
    {
        int count = instruments.Length;
        return FStatistic.TryCompute(covariance, instruments, new double[count])?.Value * count / (count - terms.Endogenous.Length + 1);
    }
}
