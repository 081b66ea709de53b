using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>A covariance Σ = variance · diag(σ) K diag(σ) fitted to a model's errors, or to one coefficient's scores.</summary>
internal sealed class ErrorModel : IDisposable
{
    // Up to this many absorbed levels, and cells of their dummies, enter the restricted likelihood. More are projected out beforehand.
    private const int MostDummies = 100;
    private const long MostDummyCells = 20_000_000;

    private readonly GaussianModel gaussian;
    private readonly FittedKernel fitted;

    private ErrorModel(GaussianModel gaussian, QmleOptions options, double[][]? scalePredictors)
    {
        (this.gaussian, ModelsScores) = (gaussian, scalePredictors is null);
        try
        {
            fitted = new KernelSearch(gaussian, DampedCosineCurve.Family, options, scalePredictors ?? []).Run();
        }
        catch
        {
            gaussian.Dispose();
            throw;
        }
    }

    public bool ModelsScores { get; }

    public CovarianceFit Covariance => fitted.Fit;

    public Kernel Kernel => fitted.Kernel;

    /// <summary>Each row's σ; null for the scores, which have none.</summary>
    public double[]? Scale => ModelsScores ? null : fitted.Scale;

    /// <summary>The residuals or scores that it was fitted to.</summary>
    public double[] Values => gaussian.Residuals;

    public Layout Layout => gaussian.Layout;

    /// <summary>Fits the errors of the target's model, taken as linear, by restricted likelihood with a scale for each row.</summary>
    public static ErrorModel OfResiduals(Target target, Sites sites, QmleOptions options)
    {
        LinearModel model = WithErrors(target);
        double[][] predictors = [.. ErrorScale.Predictors(target)];

        // The scale's predictors join the mean, or a curved mean would pass for a varying scale times a huge common error.
        double[][] mean = [.. MeanColumns(model), .. predictors.Select(column => Vectors.Times(column, model.RootWeights))];
        return new ErrorModel(new GaussianModel(sites, model.Scores.Residuals, mean, options.Likelihood), options, predictors);
    }

    /// <summary>Fits the scores n · a_i · û_i, whose mean is the estimate's error.</summary>
    public static ErrorModel OfScores(Target target, Sites sites, QmleOptions options)
    {
        LinearModel model = WithErrors(target);
        double[] scores = Vectors.Scaled(Vectors.Times(target.Influence, model.Scores.Residuals), model.Count);
        return new ErrorModel(new GaussianModel(sites, scores, [], options.Likelihood), options, null);
    }

    /// <summary>The lower triangle of AΣA′, by rows.</summary>
    public double[][] CovarianceOf(LinearForms forms)
    {
        double[][] correlation = fitted.Correlation.Between(forms with { Scale = Scale });
        return [.. correlation.Select(row => Vectors.Scaled(row, Covariance.Kernel.Variance))];
    }

    /// <summary>On some rows, the regression whose errors have the kernel's correlation: the values on their mean, both over σ.</summary>
    public LinearModel ScaledRegression(int[] rows)
    {
        double[]? inverse = Scale is { } scale ? Array.ConvertAll(rows, row => 1 / scale[row]) : null;
        double[] Cut(double[] column) => Vectors.Times(Vectors.Gather(column, rows), inverse);
        return LinearModel.Of(Cut(Values), gaussian.Basis.Take(rows.Length / 4).Select(Cut));
    }

    public void Dispose() => gaussian.Dispose();

    private static LinearModel WithErrors(Target target) =>
        target.Model.IsPerfect
            ? throw Guard.Invalid(
                $"The model fits '{target.Model.Terms.Outcome.Name}' perfectly, so there are no errors whose dependence could be learned. Check whether a regressor is the outcome in another form."
            )
            : target.Model.Linearized;

    private static IEnumerable<double[]> MeanColumns(LinearModel model)
    {
        IEnumerable<double[]> controls = model.Regressors.Take(model.Terms.Exogenous.Length);
        Partition[] effects = [.. model.Terms.Effects.Select(effect => effect.Levels)];
        int levels = effects.Sum(effect => effect.ClusterCount);
        double[] constant = model.Constant;
        return levels <= MostDummies && (long)levels * model.Count <= MostDummyCells
            ? controls.Concat(effects.SelectMany(effect => effect.Pieces(constant)))
            : controls.Append(constant);
    }
}
