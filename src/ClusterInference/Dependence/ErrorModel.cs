using ClusterInference.Data;
using ClusterInference.Estimation;
using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Dependence;

/// <summary>
/// A covariance Σ = variance · diag(σ) K diag(σ) + mm′ fitted to a model's errors, or to one coefficient's scores. The plane m is
/// there only if the coordinates were in the mean: it is then the errors' own GLS trend, taken to have a random size and sign.
/// </summary>
internal sealed class ErrorModel : IDisposable
{
    private readonly GaussianModel gaussian;
    private readonly FittedKernel fitted;

    private ErrorModel(GaussianModel gaussian, Func<FittedKernel> search, ErrorMean? mean)
    {
        (this.gaussian, Mean) = (gaussian, mean);
        try
        {
            fitted = search();
            Plane = mean?.Plane(column => gaussian.Slope(column, fitted.Evaluation));
        }
        catch
        {
            gaussian.Dispose();
            throw;
        }
    }

    public bool ModelsScores => Mean is null;

    public CovarianceFit Covariance => fitted.Fit;

    public Kernel Kernel => fitted.Kernel;

    /// <summary>Each row's σ; null for the scores, which have none.</summary>
    public double[]? Scale => ModelsScores ? null : fitted.Scale;

    /// <summary>m, or null.</summary>
    public double[]? Plane { get; }

    /// <summary>The residuals or scores that it was fitted to.</summary>
    public double[] Values => gaussian.Residuals;

    public Layout Layout => gaussian.Layout;

    private ErrorMean? Mean { get; }

    /// <summary>The mean's columns without the coordinates.</summary>
    private double[][] FlatColumns { get; init; } = [];

    private double[] WorkingScale => field ??= ErrorScale.Tempered(fitted.Scale, Mean!.Model);

    /// <summary>Fits the errors of the target's model, taken as linear, by restricted likelihood with a scale for each row.</summary>
    public static ErrorModel OfResiduals(Target target, Sites sites, QmleOptions options, bool withPlane)
    {
        LinearModel model = WithErrors(target);
        double[][] predictors = [.. ErrorScale.Predictors(target)];
        var mean = new ErrorMean(model, sites);

        // The scale's predictors join the mean, or a curved mean would pass for a varying scale times a huge common error.
        double[][] columns = [.. mean.Controls, .. predictors.Select(column => Vectors.Times(column, model.RootWeights))];
        GaussianModel gaussian = withPlane
            ? new(sites, mean.ResidualsGivenPlane(target), [.. columns, .. mean.Coordinates], options.Likelihood)
            : new(sites, model.Scores.Residuals, columns, options.Likelihood);
        return new ErrorModel(gaussian, () => new KernelSearch(gaussian, options).Run(predictors), mean) { FlatColumns = columns };
    }

    /// <summary>Fits the scores n · a_i · û_i, whose mean is the estimate's error.</summary>
    public static ErrorModel OfScores(Target target, Sites sites, QmleOptions options)
    {
        LinearModel model = WithErrors(target);
        double[] scores = Vectors.Scaled(Vectors.Times(target.Influence, model.Scores.Residuals), model.Count);
        var gaussian = new GaussianModel(sites, scores, [], options.Likelihood);
        return new ErrorModel(gaussian, () => new KernelSearch(gaussian, options).Run([]), null);
    }

    /// <summary>
    /// The same errors with the coordinates added to their mean, and the kernel refitted at the same σ. Null for the scores, when
    /// the model already controls for the coordinates, and when they would leave nothing to fit.
    /// </summary>
    /// <param name="isWeak">
    /// Whether the instrument is too weak for the residuals to estimate the errors. They are then off by an unknown multiple of the
    /// endogenous regressor, so that joins the mean too, and the plane is set against the least noise that the errors can have.
    /// </param>
    public ErrorModel? WithPlane(bool isWeak)
    {
        if (Mean is null || gaussian.WithRegressors(isWeak ? Mean.Endogenous : [], Mean.Coordinates) is not { } wider)
            return null;
        return new ErrorModel(wider, () => new KernelSearch(wider, Covariance.Options).RunFrom(fitted), Mean);
    }

    /// <summary>For a fit that has the coordinates in its mean, the kernel refitted without them at the same σ.</summary>
    public ErrorModel WithoutPlane()
    {
        GaussianModel flat = gaussian.For(Mean!.Model.Scores.Residuals, FlatColumns);
        return new ErrorModel(flat, () => new KernelSearch(flat, Covariance.Options).RunFrom(fitted), Mean);
    }

    /// <summary>The lower triangle of AΣA′, by rows.</summary>
    public double[][] CovarianceOf(LinearForms forms)
    {
        double[][] correlation = fitted.Correlation.Between(forms with { Scale = Scale });
        double[][] covariance = [.. correlation.Select(row => Vectors.Scaled(row, Covariance.Kernel.Variance))];
        if (Plane is null)
            return covariance;

        double[] ofPlane = forms.Of(Plane);
        for (int a = 0; a < covariance.Length; a++)
            Vectors.AddScaled(covariance[a], ofPlane[a], ofPlane);
        return covariance;
    }

    /// <summary>Gives the covariance that GLS assumes in any cluster: its own part of Σ, without the plane and with a tempered σ.</summary>
    public Func<int, ClusterCovariance> Within(Partition clusters)
    {
        Func<int, ICorrelationBlock> blocks = fitted.Correlation.Within(clusters);
        return cluster => new ClusterCovariance(blocks(cluster), Vectors.Gather(WorkingScale, clusters.Members[cluster]));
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
}
