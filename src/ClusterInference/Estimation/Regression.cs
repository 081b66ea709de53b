using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Estimation.Nonlinear;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Threading;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Estimation;

/// <summary>Fits OLS, 2SLS, Poisson and logit, with weights and absorbed effects. Every inference method takes the fit that this returns.</summary>
public static class Regression
{
    /// <summary>Fits a formula such as <c>y ~ x + log(w) | firm + year | endog ~ z</c>.</summary>
    /// <param name="data">The table. A row with a missing value in any column of the formula is dropped and counted.</param>
    /// <param name="formula">Outcome and regressors, then optionally absorbed effects, then optionally instruments.</param>
    /// <param name="options">The family, weights, singletons and threads.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="InvalidInputException">The formula cannot be read, the model is not identified, or its estimates are infinite.</exception>
    public static RegressionFit Fit(
        Dataset data,
        string formula,
        RegressionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(formula);
        options ??= new RegressionOptions();
        Guard.Defined(options.Family, Setting.Of(nameof(options.Family)));
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        return FitFamily(data, formula, options.Family == ModelFamily.Linear ? null : Family.Of(options.Family), options);
    }

    /// <summary>Fits a formula in any family; with none, by least squares.</summary>
    internal static RegressionFit FitFamily(Dataset data, string formula, Family? family, RegressionOptions options)
    {
        var builder = new DesignBuilder(data, formula, options.Weights, options.DropSingletons);
        Estimated estimated = family is null ? LinearEstimator.Fit(builder) : new GeneralizedEstimator(builder, family).Fit();
        InferenceWarning[] warnings =
        [
            .. FitWarnings.Of(builder.Formula, builder.Sample, builder.Warnings, estimated.Model, estimated.DropCauses),
            .. FitWarnings.OfSingletons(estimated.Model.Terms.Effects, options),
            .. estimated.Warnings,
        ];
        return new RegressionFit(formula, options, builder.Sample, estimated.Model, warnings, estimated.Lost)
        {
            DropCauses = estimated.DropCauses,
            Offset = estimated.Offset,
        };
    }

    /// <summary>
    /// Makes a fit of your own estimator of one parameter, such as a median regression's slope, so that learned clusters and the
    /// other methods can test it.
    /// </summary>
    /// <param name="data">The table, from which methods read clusters, coordinates and time.</param>
    /// <param name="coefficient">A name for the parameter.</param>
    /// <param name="estimator">
    /// The estimate from some zero-based rows of the table, which a bootstrap may repeat; NaN if they give none. It is called once
    /// for all rows and then for each cluster or draw, never on two threads at once.
    /// </param>
    /// <param name="scores">
    /// Each row's influence on the estimate, scaled so that the estimate's error is about their mean. For a least-squares slope that
    /// is x̃û / mean(x̃²), with x̃ the regressor's residual from the controls. A row whose score is NaN is dropped.
    /// </param>
    /// <param name="cancellationToken">Stops the fit between calls of the estimator.</param>
    /// <exception cref="InvalidInputException">There is not one score per row, or the estimator gives no estimate on all rows.</exception>
    public static RegressionFit FitCustom(
        Dataset data,
        string coefficient,
        Func<IReadOnlyList<int>, double> estimator,
        IEnumerable<double> scores,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrWhiteSpace(coefficient);
        ArgumentNullException.ThrowIfNull(estimator);
        ArgumentNullException.ThrowIfNull(scores);
        using Work.Scope scope = Work.Enter(null, cancellationToken);
        (Sample sample, double[] used) = ScoreChecks.RowsInUse(data, [.. scores]);
        var model = new CustomModel(coefficient, sample, estimator, used);
        InferenceWarning[] warnings = [.. sample.DropReasons, .. data.Warnings, .. ScoreChecks.Warnings(model, used)];
        return new RegressionFit(coefficient, new RegressionOptions(), sample, model, warnings, []);
    }

    /// <summary>
    /// Fits matrices as they are: no intercept is added. The columns are named <c>x1</c>, <c>x2</c>, … for the regressors,
    /// <c>endog1</c>, … and <c>z1</c>, …. A row that holds NaN is dropped.
    /// </summary>
    /// <param name="outcome">One value per row.</param>
    /// <param name="regressors">The exogenous regressors, a column each.</param>
    /// <param name="endogenous">The endogenous regressors, or null for OLS.</param>
    /// <param name="instruments">The excluded instruments, or null for OLS.</param>
    /// <param name="weights">Analytic weights, or null.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static RegressionFit FitMatrices(
        IEnumerable<double> outcome,
        Matrix<double> regressors,
        Matrix<double>? endogenous = null,
        Matrix<double>? instruments = null,
        IEnumerable<double>? weights = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(regressors);
        if (endogenous is null != instruments is null)
            throw Guard.Invalid($"Only one of endogenous and instruments is given. Give both for 2SLS, or neither for OLS.");
        Column[] x = Split(regressors, "x"),
            endog = Split(endogenous, "endog"),
            z = Split(instruments, "z");
        Column[] weight = weights is null ? [] : [Column.Numbers("weight", weights)];
        string formula = $"y ~ 0{(x.Length > 0 ? " + " : "")}{Sum(x)}" + (endogenous is null ? "" : $" | {Sum(endog)} ~ {Sum(z)}");
        var data = new Dataset([Column.Numbers("y", outcome), .. x, .. endog, .. z, .. weight]);
        return Fit(data, formula, new RegressionOptions { Weights = weight.FirstOrDefault()?.Name }, cancellationToken);
    }

    private static string Sum(Column[] columns) => string.Join(" + ", columns.Select(column => column.Name));

    private static Column[] Split(Matrix<double>? matrix, string prefix)
    {
        if (matrix is null)
            return [];
        Design.CheckSize(matrix.ColumnCount, matrix.RowCount, prefix);
        return
        [
            .. matrix
                .ToColumnArrays()
                .Select(
                    (values, j) => new Column(prefix + (j + 1).ToString(CultureInfo.InvariantCulture), ColumnKind.Number, values, null)
                ),
        ];
    }
}
