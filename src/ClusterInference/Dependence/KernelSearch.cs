using ClusterInference.Guards;
using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>
/// Maximises a likelihood over families of kernels: screens a grid in each, then takes Newton steps from its best few points. Where
/// the rows' scale has predictors, the best of those optima is refined jointly with their coefficients.
/// </summary>
internal sealed class KernelSearch(GaussianModel model, QmleOptions options)
{
    // The screened points to search from: this many in a lone family, or the best of each of several.
    private const int Searches = 3;

    // In units of log-likelihood, the promised gain at which a search stops: when it is final; when it need only find its basin;
    // and when the scale is fitted too, whose many parameters make each step dear.
    private const double FinalGain = 1e-6,
        BasinGain = 0.1,
        JointGain = 3e-3;

    // A later start must win by this much, so that rounding cannot choose between equal optima.
    private const double WinningMargin = 1e-4;

    // The least nugget tried when a kernel without one is not positive definite.
    private const double FirstRepair = 1e-8;

    public FittedKernel Run(IEnumerable<double[]> scalePredictors)
    {
        Guard.InRange(options.MaxIterations, 1, 10_000, Setting.Of(nameof(options.MaxIterations)));
        var scales = new ScaleModel(scalePredictors, model.Layout.Count);
        KernelFamily[] families = [DampedCosineCurve.Family, .. options.SmoothKernels ? SmoothCurve.Families : []];
        (KernelSpace space, BoxNewton.Optimum best) = families
            .Select(family => new KernelSpace(model.Layout, family, options.EstimateNugget))
            .SelectMany(box => SearchKernels(box, scales.Count > 0 ? BasinGain : FinalGain).Select(optimum => (box, optimum)))
            .Aggregate((first, later) => later.optimum.Value < first.optimum.Value - WinningMargin ? later : first);
        if (scales.Count > 0)
            best = RefineWithScale(space, scales, best);
        return Finish(space, best.Point[scales.Count..], scales.Inverse(best.Point[..scales.Count]), best.Converged);
    }

    /// <summary>The optimum near another likelihood's of the same rows, whose family and scale it keeps.</summary>
    public FittedKernel RunFrom(FittedKernel earlier)
    {
        (KernelSpace space, double[] start) = earlier.Origin;
        double[] inverseScale = Array.ConvertAll(earlier.Scale, value => 1 / value);
        var newton = new BoxNewton(point => Loss(space.At(point), inverseScale), space.Lower, space.Upper, JointGain);
        BoxNewton.Optimum best = newton.Minimize(start, Loss(space.At(start), inverseScale), options.MaxIterations, _ => false);
        return Finish(space, best.Point, inverseScale, best.Converged);
    }

    private FittedKernel Finish(KernelSpace space, double[] point, double[] inverseScale, bool converged)
    {
        Kernel wanted = space.At(point);

        foreach (Kernel kernel in Repairs(wanted))
        {
            if (model.Evaluate(kernel, inverseScale) is not { } evaluation || model.Likelihood.Factor(kernel) is not { } correlation)
                continue;
            var fit = new CovarianceFit(kernel, evaluation.Variance, options)
            {
                LogLikelihood = evaluation.LogLikelihood(evaluation.Variance),
                IsRestricted = model.RegressorCount > 0,
                Likelihood = model.Kind,
                Converged = converged,
                Warnings = [.. Warnings(wanted, kernel, converged)],
            };
            return new FittedKernel(
                kernel,
                fit,
                correlation,
                Array.ConvertAll(inverseScale, value => 1 / value),
                evaluation,
                (space, point)
            );
        }

        throw NothingToFit();
    }

    /// <summary>The kernel, then the same with ever larger nuggets up to 1, where its matrix is the identity.</summary>
    private static IEnumerable<Kernel> Repairs(Kernel kernel)
    {
        yield return kernel;
        for (double nugget = kernel.Nugget; nugget < 1; )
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

    /// <summary>One family's optima with the same scale in every row.</summary>
    private List<BoxNewton.Optimum> SearchKernels(KernelSpace space, double leastGain)
    {
        (double[] Point, double Loss)[] grid = [.. space.Starts.Select(point => (point, Loss(space.At(point), null)))];
        var newton = new BoxNewton(point => Loss(space.At(point), null), space.Lower, space.Upper, leastGain);
        var optima = new List<BoxNewton.Optimum>();
        bool IsExplored(double[] point) => optima.Exists(found => found.Converged && KernelSpace.AreNear(found.Point, point));

        // Starts at different ranges are the ones that reach different optima.
        foreach (
            (double[] point, double loss) in grid.OrderBy(start => start.Loss)
                .DistinctBy(start => start.Point[0])
                .Take(options.SmoothKernels ? 1 : Searches)
        )
            optima.Add(newton.Minimize(point, loss, options.MaxIterations, IsExplored));
        return optima;
    }

    /// <summary>The joint optimum. The scale's coefficients come first in its point, so that their derivatives reuse the kernel's factor.</summary>
    private BoxNewton.Optimum RefineWithScale(KernelSpace space, ScaleModel scales, BoxNewton.Optimum start)
    {
        int count = scales.Count;
        double[] lower = [.. Vectors.Filled(count, -ScaleModel.Bound), .. space.Lower];
        double[] upper = [.. Vectors.Filled(count, ScaleModel.Bound), .. space.Upper];
        var newton = new BoxNewton(point => Loss(space.At(point[count..]), scales.Inverse(point[..count])), lower, upper, JointGain);
        return newton.Minimize([.. new double[count], .. start.Point], start.Value, options.MaxIterations, _ => false, start.Hessian);
    }

    /// <summary>Minus the log-likelihood, with the variance profiled out.</summary>
    private double Loss(Kernel wanted, double[]? inverseScale)
    {
        foreach (Kernel kernel in Repairs(wanted))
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
                $"The covariance fit had not converged after {options.MaxIterations} steps, so its estimates are the best found. Raise {Setting.Of(nameof(options.MaxIterations))}."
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
