using ClusterInference.Data;
using ClusterInference.Estimation;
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
    private readonly Design design;

    /// <param name="fit">A 2SLS fit.</param>
    /// <param name="variance">Estimates a first stage's covariance, as the test does for the fit.</param>
    public InstrumentStrength(Solution fit, Func<Solution, Sandwich> variance)
    {
        design = fit.Design;
        Conditional = Array.ConvertAll(design.Endogenous, regressor =>
        {
            Solution stage = FirstStage(fit, BeyondTheOthers(fit, regressor));
            return stage.IsPerfect
                ? (null, double.PositiveInfinity)
                : (TryRobust(stage, variance), F(stage, RowVariance.Classical(stage)) ?? 0);
        });
    }

    /// <summary>Each regressor's conditional F under the test's variance, which is null if that is singular, and under the classical one.</summary>
    public (double? Robust, double Classical)[] Conditional { get; }

    /// <summary>The regression of a column on the controls and instruments.</summary>
    public static Solution FirstStage(Solution fit, NamedVector regressor) =>
        LeastSquares.Solve(fit.Design.ReducedForm() with { Outcome = regressor }, fit);

    /// <summary>
    /// Cragg and Donald's F: the least classical first-stage F of any combination of the regressors. It is the least eigenvalue of
    /// S⁻¹X′P_Z X / q, with the controls partialled out and S the covariance of the first stages' residuals.
    /// </summary>
    public static double CraggDonald(Solution fit, Solution[] stages)
    {
        int controls = fit.Design.Exogenous.Length;
        double[][] explained = Vectors.Gram([
                .. stages.Select(stage => Vectors.Combine(stage.Root, stage.Coefficients, stage.Width)[controls..]),
            ]),
            residual = Vectors.Gram([.. stages.Select(stage => stage.Residuals)]);

        // The explained part is invertible in an identified model, where the residuals' may not be, so the inverse problem is solved.
        Triangular.Cholesky(explained, _ => 0);
        double[][] half = [.. residual.Select(column => Triangular.SolveTransposed(explained, column))],
            ratio = [.. Vectors.Transpose(half).Select(row => Triangular.SolveTransposed(explained, row))];
        return (stages[0].Count - stages[0].Rank) / Spectrum.Of(ratio).Values.Max() / fit.Design.Instruments.Length;
    }

    /// <summary>A warning if some regressor's F is below the rule of thumb, under either variance: few clusters can inflate the robust one.</summary>
    /// <param name="consequence">What weak instruments do to the test at hand.</param>
    /// <param name="parts">The number of parts, if the test fits each one alone and so divides the strength among them.</param>
    public IEnumerable<InferenceWarning> Warnings(string consequence, int parts = 1)
    {
        string[] weak =
        [
            .. design
                .Endogenous.Zip(Conditional, (regressor, f) => (regressor.Name, f.Robust, Classical: f.Classical / parts))
                .Where(stage => Math.Min(stage.Robust ?? stage.Classical, stage.Classical) < LinearRatio.StrongF)
                .Select(stage =>
                    stage.Robust < LinearRatio.StrongF
                        ? $"{Format.Number(stage.Robust)} for '{stage.Name}'"
                        : $"{Format.Number(stage.Classical)} ({(parts > 1 ? "in an average cluster" : "classical")}) for '{stage.Name}'"
                ),
        ];
        string finding =
            design.Endogenous.Length == 1
                ? $"The instrument{(design.Instruments.Length == 1 ? " is" : "s are")} weak: the first-stage F"
                : "The instruments are too weak to tell the endogenous regressors apart: the conditional (Sanderson-Windmeijer) F";
        if (weak.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.WeakIdentification,
                $"{finding} is {string.Join(" and ", weak)}, below {LinearRatio.StrongF}. {consequence}"
            );
    }

    private static NamedVector BeyondTheOthers(Solution fit, NamedVector regressor)
    {
        if (fit.Design.Endogenous.Length == 1)
            return regressor;
        Solution onOthers = LeastSquares.Solve(
            fit.Design with
            {
                Outcome = regressor,
                Endogenous = [.. fit.Design.Endogenous.Except([regressor])],
            },
            fit
        );
        return regressor with { Values = onOthers.Unweighted(onOthers.Residuals) };
    }

    // A first stage has more columns than the fit, so it may pass a size limit that the fit does not. That must not cost the test.
    private double? TryRobust(Solution stage, Func<Solution, Sandwich> variance)
    {
        try
        {
            // Hotelling's degrees of freedom cost the fourth power of the instruments, and a rule of thumb does not need them.
            return F(stage, variance(stage) with { DegreesFor = null, Degrees = double.PositiveInfinity });
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private double? F(Solution stage, Sandwich sandwich)
    {
        int count = design.Instruments.Length;
        double[][] contrasts = [.. Enumerable.Range(design.Exogenous.Length, count).Select(stage.Unit)];
        return FStatistic.TryCompute(stage, sandwich, contrasts, new double[count])?.Value * count / (count - design.Endogenous.Length + 1);
    }
}
