using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Numerics;
using ClusterInference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Estimation;

/// <summary>Fits OLS and 2SLS, with weights and absorbed effects. Every inference method takes the fit that this returns.</summary>
public static class Regression
{
    /// <summary>Fits a formula such as <c>y ~ x + log(w) | firm + year | endog ~ z</c>.</summary>
    /// <param name="data">The table. A row with a missing value in any column of the formula is dropped and counted.</param>
    /// <param name="formula">Outcome and regressors, then optionally absorbed effects, then optionally instruments.</param>
    /// <param name="options">Weights and threads.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="InvalidInputException">The formula cannot be read, or the model is not identified.</exception>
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
        using Work.Scope scope = Work.Enter(options.MaxThreads, cancellationToken);
        var builder = new DesignBuilder(data, formula, options.Weights);
        Design design = builder.Build();
        Solution solution = LeastSquares.Solve(design);
        CheckIdentified(design, solution);
        return new RegressionFit(formula, options, builder.Sample, solution, [.. Warnings(builder, solution)]);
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

    private static void CheckIdentified(Design design, Solution solution)
    {
        if (design.Endogenous.Select(column => column.Name).Intersect(solution.Dropped).FirstOrDefault() is { } lost)
            throw Guard.Invalid(
                $"The endogenous regressor '{lost}' is not identified: {solution.Design.Instruments.Length} usable instruments for {design.Endogenous.Length} endogenous regressors leave it no variation of its own. Add an instrument that the controls and effects do not explain."
            );
        if (solution.Width == 0 && solution.Dropped.Length == 0)
            throw Guard.Invalid($"The formula has no regressor. Name at least one after '~'.");
        if (solution.Width == 0)
            throw Guard.Invalid(
                $"Nothing is left to estimate: {Guard.List(solution.Dropped)} is zero or absorbed by the fixed effects. Remove the effect that absorbs it, or use a regressor that varies within it."
            );
        if (solution.Count <= solution.Rank)
            throw Guard.Invalid(
                $"The model has as many parameters as its {solution.Count:N0} rows, so no residual is left to judge it by. Use fewer regressors or effects, or more rows."
            );
    }

    private static IEnumerable<InferenceWarning> Warnings(DesignBuilder builder, Solution solution)
    {
        if (builder.Sample.Dropped > 0)
            yield return InferenceWarning.Of(
                WarningKind.RowsDropped,
                $"{builder.Sample.Dropped:N0} of {builder.Sample.Data.RowCount:N0} rows were dropped for a missing value or zero weight in {Guard.List(builder.Culprits)}."
            );
        if (solution.Dropped.Length > 0)
            yield return InferenceWarning.Of(
                WarningKind.ColumnsDropped,
                $"Dropped as collinear with earlier columns or the absorbed effects: {Guard.List(solution.Dropped)}."
            );
        if (solution.IsPerfect)
            yield return InferenceWarning.Of(
                WarningKind.PerfectFit,
                $"The model fits '{solution.Design.Outcome.Name}' perfectly, so there is no sampling error to estimate. Check whether a regressor is the outcome in another form."
            );
    }
}
