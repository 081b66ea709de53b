using ClusterInference.Numerics;
using ClusterInference.Results;

namespace ClusterInference.Dependence;

/// <summary>
/// Maximises a likelihood over the kernel: screens a grid, then takes Newton steps from its best few points. The search runs
/// over log range, squared frequency (the likelihood is flat in the frequency at zero), log time range and a logit of the nugget.
/// Where the rows' scale has predictors, the best start is then refined jointly with their coefficients.
/// </summary>
internal sealed class KernelSearch
{
    private const int Starts = 3;
    private const double TwinFloor = 1e-4;
    private const double LogitOffset = 2e-3;

    private readonly GaussianModel model;
    private readonly QmleOptions options;
    private readonly Layout layout;
    private readonly ScaleModel scales;
    private readonly bool hasNugget;
    private readonly double nuggetFloor;

    public KernelSearch(GaussianModel model, QmleOptions options, IEnumerable<double[]> scalePredictors)
    {
        Guard.InRange(options.MaxIterations, 1, 10_000, nameof(options.MaxIterations));
        (this.model, this.options, layout, scales) = (model, options, model.Layout, new ScaleModel(scalePredictors, model.Layout.Count));
        hasNugget = options.EstimateNugget || layout.HasTwins;
        nuggetFloor = layout.HasTwins ? TwinFloor : 0;
    }

    /// <summary>The fit; its correlation matrix, which is valid while the model is not evaluated again; and each row's scale.</summary>
    public (CovarianceFit Fit, ICorrelation Correlation, double[] Scale) Run()
    {
        double near = Math.Log(layout.Spacing / layout.Extent),
            step = Math.Log(layout.TimeStep / layout.TimeSpan);
        (double[] lower, double[] upper) = (Point(near - 8, 0, step - 4, nuggetFloor), Point(3, 1, 8, 1));
        var grid = (
            from share in (double[])[0, 0.35, 0.7, 1]
            from frequency in (double[])[0, 0.7]
            from nugget in hasNugget ? (double[])[0.1, 0.6] : [0]
            let point = Point(near - 0.5 - share * (near + 0.5), frequency, step / 2, nugget)
            select (Point: point, Value: Loss(point, null))
        )
            .OrderBy(start => start.Value)
            .ToList();

        // A start that will be refined need only find its basin.
        int count = scales.Count;
        var newton = new BoxNewton(point => Loss(point, null), lower, upper, count > 0 ? 0.1 : 1e-6);
        var optima = new List<BoxNewton.Optimum>();
        foreach ((double[] point, double value) in grid.DistinctBy(start => start.Point[0]).Take(Starts))
            optima.Add(
                newton.Minimize(point, value, options.MaxIterations, at =>
                    optima.Exists(found => found.Converged && IsNear(found.Point, at))
                )
            );
        BoxNewton.Optimum best = optima.Aggregate((a, b) => b.Value < a.Value - 1e-4 ? b : a);

        // The scale's coefficients come first, so that their derivatives reuse the kernel's factor.
        if (count > 0)
        {
            double[] bound = Vectors.Filled(count, ScaleModel.Bound);
            best = new BoxNewton(
                point => Loss(point[count..], scales.Inverse(point[..count])),
                [.. Vectors.Scaled(bound, -1), .. lower],
                [.. bound, .. upper],
                3e-3
            ).Minimize([.. new double[count], .. best.Point], best.Value, options.MaxIterations, _ => false, best.Hessian);
        }

        (DampedCosine wanted, double[] inverse) = (Kernel(best.Point[count..]), scales.Inverse(best.Point[..count]));
        (DampedCosine kernel, (GaussianModel.Evaluation evaluation, ICorrelation correlation)) = Repaired(wanted, candidate =>
            model.Evaluate(candidate, inverse) is { } value && model.Likelihood.Factor(candidate) is { } factor
                ? Tuple.Create(value, factor)
                : null
        );
        return (
            new CovarianceFit(kernel with { Variance = evaluation.Variance }, options)
            {
                LogLikelihood = evaluation.LogLikelihood(evaluation.Variance),
                IsRestricted = model.RegressorCount > 0,
                Likelihood = model.Kind,
                Converged = best.Converged,
                Warnings = [.. Warnings(wanted, kernel, best.Converged)],
            },
            correlation,
            Array.ConvertAll(inverse, value => 1 / value)
        );
    }

    private static bool IsNear(double[] a, double[] b) =>
        Math.Abs(a[0] - b[0]) < 0.5 && a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) < 1);

    /// <summary>Raises the nugget until the attempt succeeds, as it must at 1, where the matrix is the identity.</summary>
    private static (DampedCosine Kernel, T Result) Repaired<T>(DampedCosine kernel, Func<DampedCosine, T?> attempt)
        where T : class
    {
        for (double nugget = kernel.Nugget; ; nugget = Math.Min(1, nugget < 0.01 ? Math.Max(1e-8, 10 * nugget) : 1.5 * nugget))
        {
            if (attempt(kernel with { Nugget = nugget }) is { } result)
                return (kernel with { Nugget = nugget }, result);
            if (nugget == 1)
                throw Guard.Invalid(
                    $"The covariance cannot be fitted: the residuals vanish on the rows that the likelihood uses. Check whether the outcome is nearly constant."
                );
        }
    }

    private double Loss(double[] point, double[]? inverseScale)
    {
        GaussianModel.Evaluation evaluation = Repaired(Kernel(point), kernel => model.Evaluate(kernel, inverseScale)).Result;
        return -evaluation.LogLikelihood(evaluation.Variance);
    }

    private double[] Point(double logRange, double frequencyShare, double logTimeRange, double nugget) =>
        [
            logRange,
            frequencyShare,
            .. layout.Times is null ? [] : (double[])[logTimeRange],
            .. hasNugget ? (double[])[Math.Log((nugget + LogitOffset) / (1 + LogitOffset - nugget))] : [],
        ];

    private DampedCosine Kernel(double[] point) =>
        new()
        {
            Range = layout.Extent * Math.Exp(point[0]),
            Frequency = layout.MaxFrequency * Math.Sqrt(Math.Max(0, point[1])),
            TimeRange = layout.Times is null ? null : layout.TimeSpan * Math.Exp(point[2]),
            Nugget = hasNugget
                ? Math.Clamp(Math.Round((1 + 2 * LogitOffset) / (1 + Math.Exp(-point[^1])) - LogitOffset, 15), nuggetFloor, 1)
                : 0,
        };

    private IEnumerable<InferenceWarning> Warnings(DampedCosine wanted, DampedCosine kernel, bool converged)
    {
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
