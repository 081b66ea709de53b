using System.Collections.Concurrent;
using ClusterInference.Data;
using ClusterInference.Dependence;
using ClusterInference.Estimation;
using ClusterInference.FewClusters;
using ClusterInference.Numerics;
using ClusterInference.Spatial;

namespace ClusterInference.Calibration;

/// <summary>
/// A fitted covariance Σ of the errors (or of the scores), and from it the small normal distributions that the tests follow.
/// Given the regressors every statistic is a function of a few linear forms in the errors, so no draw needs a refit.
/// </summary>
internal sealed class ErrorModel : IDisposable
{
    // Up to this many absorbed levels enter the restricted likelihood as dummies. More are projected out beforehand.
    private const int MostDummies = 100;

    private readonly Target target;
    private readonly GaussianModel model;
    private readonly ICorrelation correlation;
    private readonly ConcurrentDictionary<TestForm, (Solution, double[])> estimators = new();
    private readonly ConcurrentDictionary<Solution, double[][]> bases = new();

    // Null when the model is of the scores.
    private readonly double[]? scale;

    public ErrorModel(Target target, Sites sites, CalibrationOptions options)
    {
        this.target = target;
        Solution fit = target.Solution;
        if (fit.IsPerfect)
            throw Guard.Invalid(
                $"The model fits '{fit.Design.Outcome.Name}' perfectly, so there are no errors whose dependence could be learned. Check whether a regressor is the outcome in another form."
            );
        bool ofErrors = options.Model == CalibrationModel.Residuals;
        double[][] predictors = ofErrors ? [.. ErrorScale.Predictors(target)] : [];

        // The scale's predictors join the mean, or a curved mean would pass for a varying scale times a huge common error.
        model = ofErrors
            ? new GaussianModel(
                sites,
                fit.Residuals,
                [.. MeanColumns(fit), .. predictors.Select(column => Vectors.Times(column, fit.RootWeights))],
                options.Likelihood
            )
            : new GaussianModel(sites, Vectors.Scaled(Vectors.Times(target.Influence, fit.Residuals), fit.Count), [], options.Likelihood);
        try
        {
            var search = new QmleOptions
            {
                EstimateNugget = ofErrors,
                Likelihood = options.Likelihood,
                MaxIterations = options.MaxIterations,
            };
            (Covariance, correlation, double[] fitted) = new KernelSearch(model, search, predictors).Run();
            scale = ofErrors ? fitted : null;
        }
        catch
        {
            model.Dispose();
            throw;
        }
    }

    public CovarianceFit Covariance { get; }

    /// <summary>Each row's σ, with Σ = diag(σ) K diag(σ); null for the scores.</summary>
    public double[]? Scale => scale;

    public Layout Layout => model.Layout;

    /// <summary>On some rows, the values whose correlation the kernel describes, and the regressors that were projected out of them.</summary>
    public Design Scaled(int[] rows)
    {
        double[]? inverse = scale is null ? null : Array.ConvertAll(rows, row => 1 / scale[row]);
        double[] Cut(double[] column) => Vectors.Times(Vectors.Gather(column, rows), inverse);
        return Design.Plain(Cut(model.Residuals), model.Basis.Take(rows.Length / 4).Select(Cut));
    }

    /// <summary>The standard error by which alternatives are spaced: √(a′Σa), or White's for the scores.</summary>
    public double Spacing(TestForm form) =>
        scale is null
            ? Vectors.Norm(model.Residuals) / Layout.Count
            : Math.Sqrt(Sandwich(new LinearForms([Estimator(form).Influence]))[0][0]);

    /// <summary>The covariance of the clusters' evidence, for IM and CRS.</summary>
    public double[][] OfClusterEstimates(ClusterFits fits, TestForm form)
    {
        Partition partition = fits.Partition;
        double[] weights = scale is null ? Array.ConvertAll(partition.Codes, code => 1.0 / partition.Sizes[code]) : fits.Influence(form);
        return Sandwich(new LinearForms([], partition, weights));
    }

    /// <summary>The covariance of the estimate's error followed by the clusters' sums of a ⊙ Mu, for CCE.</summary>
    public double[][] OfClusteredStatistic(Partition partition, TestForm form)
    {
        (Solution solution, double[] influence) = Estimator(form);
        int count = partition.ClusterCount;
        if (solution.Design.Effects.Any(effect => !effect.Levels.IsNestedIn(partition)))
            return Sandwich(new LinearForms([influence, .. Pieces(influence, partition).Select(solution.AnnihilateTransposed)]));

        // M′a_g = a_g − X̂(X̂′X̂)⁻¹X′a_g, so every form is a mix of the pieces a_g and the regressors' basis.
        double[][] moments = Vectors.Transpose(
            solution.ToBasis([.. solution.Regressors.Select(regressor => partition.Sum(regressor, influence))])
        );
        double[][] lower = Sandwich(new LinearForms(bases.GetOrAdd(solution, static fit => fit.Basis()), partition, influence));
        double[][] covariance = [.. lower.Select((row, a) => (double[])[.. row, .. lower.Skip(a + 1).Select(below => below[a])])];
        double[][] mixes =
        [
            [.. Vectors.Filled(count, 1), .. new double[solution.Width]],
            .. moments.Select((moment, g) => (double[])[.. Vectors.Unit(count, g), .. Vectors.Scaled(moment, -1)]),
        ];
        return [.. mixes.Select(mix => Vectors.Multiply(mixes, Vectors.Multiply(covariance, mix)))];
    }

    public void Dispose() => model.Dispose();

    private static IEnumerable<double[]> MeanColumns(Solution fit)
    {
        IEnumerable<double[]> controls = fit.Regressors.Take(fit.Design.Exogenous.Length);
        Partition[] effects = [.. fit.Design.Effects.Select(effect => effect.Levels)];
        double[] constant = fit.RootWeights ?? Vectors.Filled(fit.Count, 1);
        int levels = effects.Sum(effect => effect.ClusterCount);
        return levels <= MostDummies && (long)levels * fit.Count <= 20_000_000
            ? controls.Concat(effects.SelectMany(effect => Pieces(constant, effect)))
            : controls.Append(constant);
    }

    /// <summary>For each cluster, the values on its rows and zero elsewhere.</summary>
    private static IEnumerable<double[]> Pieces(double[] values, Partition partition) =>
        partition.Members.Select(rows =>
        {
            var piece = new double[values.Length];
            foreach (int row in rows)
                piece[row] = values[row];
            return piece;
        });

    // The scores are simulated as the errors of a regression on a constant.
    private (Solution Solution, double[] Influence) Estimator(TestForm form) => estimators.GetOrAdd(form, _ => (
                scale is null ? LeastSquares.Solve(Design.Plain(model.Residuals, [Vectors.Filled(Layout.Count, 1)]))
                : form == TestForm.AndersonRubin ? target.Reduced!.Outcome
                : null
            )
                is { } other
                ? (other, other.Influence(other.Unit(other.Width - 1)))
                : (target.Solution, target.Influence));

    private double[][] Sandwich(LinearForms forms) =>
        [.. correlation.Sandwich(forms with { Scale = scale }).Select(row => Vectors.Scaled(row, Covariance.Kernel.Variance))];
}
