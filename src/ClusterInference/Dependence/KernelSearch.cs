using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>
/// Maximises a likelihood over a family of kernels: screens a grid, then takes Newton steps from its best few points. Where the
/// rows' scale has predictors, the best of those optima is refined jointly with their coefficients.
/// </summary>
internal sealed class KernelSearch
{
    private const int Starts = 3;

    // In units of log-likelihood, the promised gain at which a search stops: when it is final; when it need only find its basin;
    // and when the scale is fitted too, whose many parameters make each step dear.
    private const double FinalGain = 1e-6,
        BasinGain = 0.1,
        JointGain = 3e-3;

    // A later start must win by this much, so that rounding cannot choose between equal optima.
    private const double WinningMargin = 1e-4;

    // The least nugget tried when a kernel without one is not positive definite.
    private const double FirstRepair = 1e-8;

    private readonly GaussianModel model;
    private readonly QmleOptions options;
    private readonly KernelSpace space;
    private readonly ScaleModel scales;

    public KernelSearch(GaussianModel model, KernelFamily family, QmleOptions options, IEnumerable<double[]> scalePredictors)
    {
        Guard.InRange(options.MaxIterations, 1, 10_000, nameof(options.MaxIterations));
        (this.model, this.options) = (model, options);
        space = new KernelSpace(model.Layout, family, options.EstimateNugget);
        scales = new ScaleModel(scalePredictors, model.Layout.Count);
    }

    public FittedKernel Run()
    {
        BoxNewton.Optimum best = SearchKernels();
        if (scales.Count > 0)
            best = RefineWithScale(best);

        Kernel wanted = space.At(best.Point[scales.Count..]);
        double[] inverseScale = scales.Inverse(best.Point[..scales.Count]);
        foreach (Kernel kernel in Repairs(wanted))
        {
            if (model.Evaluate(kernel, inverseScale) is not { } evaluation || model.Likelihood.Factor(kernel) is not { } correlation)
                continue;
            var fit = new CovarianceFit(kernel.Describe(evaluation.Variance), options)
            {
                LogLikelihood = evaluation.LogLikelihood(evaluation.Variance),
                IsRestricted = model.RegressorCount > 0,
                Likelihood = model.Kind,
                Converged = best.Converged,
                Warnings = [.. Warnings(wanted, kernel, best.Converged)],
            };
            return new FittedKernel(kernel, fit, correlation, Array.ConvertAll(inverseScale, value => 1 / value));
        }

        throw NothingToFit();
    }

    /// <summary>The kernel, then the same with ever larger nuggets up to 1, where its matrix is the identity.</summary>
    private static IEnumerable<Kernel> Repairs(Kernel kernel)
    {
        yield return kernel;
        for (double nugget = kernel.Nugget; nugget < 1;)
        {
            nugget = Math.Min(1, nugget < 0.01 ? Math.Max(FirstRepair, 10 * nugget) : 1.5 * nugget);
            yield return kernel with
            {
                Nugget = nugget,
            };
        }
    }

    private static InvalidInputException NothingToFit() =>
        Guard.Invalid(
            $"The covariance cannot be fitted: the residuals vanish on the rows that the likelihood uses. Check whether the outcome is nearly constant."
        );

    /// <summary>The best kernel with the same scale in every row.</summary>
    private BoxNewton.Optimum SearchKernels()
    {
        (double[] Point, double Loss)[] grid = [.. space.Starts.Select(point => (point, Loss(point, null)))];
        var newton = new BoxNewton(point => Loss(point, null), space.Lower, space.Upper, scales.Count > 0 ? BasinGain : FinalGain);
        var optima = new List<BoxNewton.Optimum>();
        bool IsExplored(double[] point) => optima.Exists(found => found.Converged && KernelSpace.AreNear(found.Point, point));

        // Starts at different ranges are the ones that reach different optima.
        foreach ((double[] point, double loss) in grid.OrderBy(start => start.Loss).DistinctBy(start => start.Point[0]).Take(Starts))
            optima.Add(newton.Minimize(point, loss, options.MaxIterations, IsExplored));
        return optima.Aggregate((best, later) => later.Value < best.Value - WinningMargin ? later : best);
    }

    /// <summary>The joint optimum. The scale's coefficients come first in its point, so that their derivatives reuse the kernel's factor.</summary>
    private BoxNewton.Optimum RefineWithScale(BoxNewton.Optimum start)
    {
        int count = scales.Count;
        double[] lower = [.. Vectors.Filled(count, -ScaleModel.Bound), .. space.Lower];
        double[] upper = [.. Vectors.Filled(count, ScaleModel.Bound), .. space.Upper];
        var newton = new BoxNewton(point => Loss(point[count..], scales.Inverse(point[..count])), lower, upper, JointGain);
        return newton.Minimize([.. new double[count], .. start.Point], start.Value, options.MaxIterations, _ => false, start.Hessian);
    }

    /// <summary>Minus the log-likelihood, with the variance profiled out.</summary>
    private double Loss(double[] point, double[]? inverseScale)
    {
        foreach (Kernel kernel in Repairs(space.At(point)))
        {
            if (model.Evaluate(kernel, inverseScale) is { } evaluation)
                return -evaluation.LogLikelihood(evaluation.Variance);
        }

        throw NothingToFit();
    }

    private IEnumerable<InferenceWarning> Warnings(Kernel wanted, Kernel kernel, bool converged)
    {
        Layout layout = model.Layout;
        foreach (InferenceWarning warning in layout.Sites.Warnings.Concat(layout.Sites.TimeAxis?.Warnings ?? []))
            yield return warning;
        if (!converged)
            yield return InferenceWarning.Of(
                WarningKind.NotConverged,
                $"The covariance fit had not converged after {options.MaxIterations} steps, so its estimates are the best found. Raise MaxIterations."
            );
        if (kernel.Nugget > wanted.Nugget)
            yield return InferenceWarning.Of(
                WarningKind.CovarianceRepaired,
                $"The fitted covariance was not positive definite at these dissimilarities, so its nugget was raised from {wanted.Nugget:G3} to {kernel.Nugget:G3}."
            );
        if (layout.HasTwins && !options.EstimateNugget)
            yield return InferenceWarning.Of(
                WarningKind.CovarianceRepaired,
                $"Some rows share a place and time, which makes a covariance without a nugget singular, so one was estimated: {kernel.Nugget:G3}. If this is a panel, give its time column."
            );
    }
}
