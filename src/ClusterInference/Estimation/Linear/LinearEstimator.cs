using ClusterInference.Data;
using ClusterInference.Data.Formulas;
using ClusterInference.Guards;
using ClusterInference.Numerics;

namespace ClusterInference.Estimation.Linear;

/// <summary>Fits a formula by OLS or 2SLS, and explains why when a least-squares problem has nothing to estimate.</summary>
internal static class LinearEstimator
{
    public static Estimated Fit(DesignBuilder builder)
    {
        Design design = builder.Build();
        double[]? offset = design.Offset;
        if (offset is not null)
            design = design with
            {
                Outcome = design.Outcome with { Values = Vectors.Difference(design.Outcome.Values, offset) },
                Offset = null,
            };
        Solution solution = LeastSquares.Solve(design);
        return new Estimated(solution, Check(builder.Formula, builder.Sample, design, solution))
        {
            Lost = LostColumn.Of(design, solution),
            Offset = offset,
        };
    }

    /// <summary>Refuses a model that cannot be estimated.</summary>
    /// <returns>Why each dropped column was dropped.</returns>
    public static OrderedDictionary<string, string> Check(Formula formula, Sample sample, Design design, Solution solution)
    {
        OrderedDictionary<string, string> causes = DroppedColumns.Causes(design, solution);
        return Obstacle(formula, sample, design, solution, causes) is { } obstacle ? throw sample.Refusal(obstacle) : causes;
    }

    private static FormattableString? Obstacle(
        Formula formula,
        Sample sample,
        Design design,
        Solution solution,
        OrderedDictionary<string, string> causes
    )
    {
        if (design.Endogenous.Select(column => column.Name).FirstOrDefault(causes.ContainsKey) is { } lost)
            return $"The endogenous regressor '{lost}' is not identified: {WhyUnidentified(lost, formula, sample, design, solution, causes)}";
        if (solution.Width == 0 && causes.Count == 0)
            return $"The formula has no regressor. Name at least one after '~'.";
        if (solution.Width == 0)
            return $"Nothing is left to estimate. {DroppedColumns.Describe(causes)} Use a regressor that varies in those rows{(design.Effects.Length > 0 ? " beyond the effects" : "")}.";
        if (solution.Observations <= solution.Rank)
            return $"The model has as many parameters as its {solution.Observations:N0} rows, so no residual is left to judge it by. Use fewer regressors or effects, or more rows.";
        return null;
    }

    /// <summary>The instruments are to blame only if least squares could have estimated the regressor.</summary>
    private static FormattableString WhyUnidentified(
        string name,
        Formula formula,
        Sample sample,
        Design design,
        Solution solution,
        OrderedDictionary<string, string> causes
    )
    {
        Design asExogenous = design with { Exogenous = design.Regressors, Endogenous = [], Instruments = [] };
        if (LeastSquares.Solve(asExogenous, solution).Dropped.Contains(name))
        {
            Wording? remedy = EndogenousTerms.Warnings(formula, sample, design).FirstOrDefault()?.Wording;
            return $"it is {causes[name]}. {remedy ?? Wording.Plain("Remove whatever explains it.")}";
        }

        string unusable = DroppedColumns.Describe(causes.IntersectBy(design.Instruments.Select(column => column.Name), pair => pair.Key));
        return $"{solution.Design.Instruments.Length} usable instruments for {design.Endogenous.Length} endogenous regressors leave it no variation of its own. {unusable}{(unusable.Length > 0 ? " " : "")}Add an instrument that the controls and effects do not explain.";
    }
}
