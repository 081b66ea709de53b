using System.Globalization;
using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Estimation.Linear;
using ClusterInference.Guards;
using ClusterInference.Results;
using ClusterInference.Threading;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterInference.Estimation;

/// <summary>Fits OLS and 2SLS, with weights and absorbed effects. Every inference method takes the fit that this returns.</summary>
public static class Regression
{
    /// <summary>Fits a formula such as <c>y ~ x + log(w) | firm + year | endog ~ z</c>.</summary>
    /// <param name="data">The table. A row with a missing value in any column of the formula is dropped and counted.</param>
    /// <param name="formula">Outcome and regressors, then optionally absorbed effects, then optionally instruments.</param>
    /// <param name="options">Weights, singletons and threads.</param>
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
        var builder = new DesignBuilder(data, formula, options.Weights, options.DropSingletons);
        Design design = builder.Build();
        Solution solution = LeastSquares.Solve(design);
        OrderedDictionary<string, string> dropCauses = DroppedColumns.Causes(design, solution);
        if (Obstacle(builder, design, solution) is { } obstacle)
        {
            // Dropped rows come first, because they are the likelier cause when a sensible model has nothing left to estimate.
            string[] sentences =
                builder.Sample.Dropped == 0
                    ? []
                    : [.. builder.Sample.DropReasons, $"What follows is about the {Format.Count(design.Count)} left."];
            throw new InvalidInputException(string.Join(' ', [.. sentences, FormattableString.Invariant(obstacle)]));
        }

        return new RegressionFit(formula, options, builder.Sample, solution, [.. FitWarnings.Of(builder, solution, dropCauses, options)])
        {
            DropCauses = dropCauses,
        };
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

    /// <summary>Why the model cannot be estimated, or null.</summary>
    private static FormattableString? Obstacle(DesignBuilder builder, Design design, Solution solution)
    {
        if (design.Endogenous.Select(column => column.Name).Intersect(solution.Dropped).FirstOrDefault() is { } lost)
            return $"The endogenous regressor '{lost}' is not identified: {WhyUnidentified(lost, builder, design, solution)}";
        if (solution.Width == 0 && solution.Dropped.Length == 0)
            return $"The formula has no regressor. Name at least one after '~'.";
        if (solution.Width == 0)
            return $"Nothing is left to estimate. {DroppedColumns.Describe(DroppedColumns.Causes(design, solution))} Use a regressor that varies in those rows{(design.Effects.Length > 0 ? " beyond the effects" : "")}.";
        if (solution.Count <= solution.Rank)
            return $"The model has as many parameters as its {solution.Count:N0} rows, so no residual is left to judge it by. Use fewer regressors or effects, or more rows.";
        return null;
    }

    /// <summary>The instruments are to blame only if least squares could have estimated the regressor.</summary>
    private static FormattableString WhyUnidentified(string name, DesignBuilder builder, Design design, Solution solution)
    {
        Design asExogenous = design with { Exogenous = [.. design.Exogenous, .. design.Endogenous], Endogenous = [], Instruments = [] };
        if (LeastSquares.Solve(asExogenous, solution).Dropped.Contains(name))
        {
            string remedy = EndogenousTerms.Warnings(builder.Formula, builder.Sample, design).FirstOrDefault()?.Message
                ?? "Remove whatever explains it.";
            return $"it is {DroppedColumns.Causes(design, solution)[name]}. {remedy}";
        }

        string[] unusable = [.. design.Instruments.Select(column => column.Name).Intersect(solution.Dropped)];
        string causes = unusable.Length == 0 ? "" : DroppedColumns.Describe(DroppedColumns.Causes(design, solution).IntersectBy(unusable, pair => pair.Key)) + " ";
        return $"{solution.Design.Instruments.Length} usable instruments for {design.Endogenous.Length} endogenous regressors leave it no variation of its own. {causes}Add an instrument that the controls and effects do not explain.";
    }
}
